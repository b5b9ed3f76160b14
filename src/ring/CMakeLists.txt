ringcrawl_module(ring USES base)
