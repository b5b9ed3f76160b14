ringcrawl_module(control USES base store PACKAGES jansson EMBED sql/*.sql)
