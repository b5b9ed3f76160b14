ringcrawl_module(seeds USES base sitemap textfile url)
