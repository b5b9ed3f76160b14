ringcrawl_module(store USES base result PACKAGES sqlite3 libpcre2-8 EMBED sql/*.sql)
