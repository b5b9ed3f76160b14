ringcrawl_module(seeds USES base textfile url)
