ringcrawl_module(robots USES base url)
