ringcrawl_module(store USES base result PACKAGES sqlite3 EMBED sql/*.sql)
