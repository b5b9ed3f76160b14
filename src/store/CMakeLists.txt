ringcrawl_module(store USES base result scope PACKAGES sqlite3 EMBED sql/*.sql)
