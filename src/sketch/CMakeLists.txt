ringcrawl_module(sketch USES base)
