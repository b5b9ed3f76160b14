ringcrawl_module(html USES base result)
