ringcrawl_module(polite USES base)
