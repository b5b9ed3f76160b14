ringcrawl_module(textfile USES base PACKAGES zlib)
