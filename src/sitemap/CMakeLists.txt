ringcrawl_module(sitemap USES base html PACKAGES libxml-2.0 zlib)
