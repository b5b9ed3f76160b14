ringcrawl_module(result USES base)
