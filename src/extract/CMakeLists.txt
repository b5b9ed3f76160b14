ringcrawl_module(extract USES base html scope sitemap PACKAGES libxml-2.0)
