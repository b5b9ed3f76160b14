ringcrawl_module(config USES base checks extract scope textfile url PACKAGES jansson)
