ringcrawl_module(scope USES base result url PACKAGES libpcre2-8)
