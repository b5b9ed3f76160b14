ringcrawl_module(config USES base checks scope textfile url PACKAGES jansson)
