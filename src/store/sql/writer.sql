-- WAL lets readers in during the crawl. NORMAL may lose the last commits in a power cut, never
-- the file; `resume` then fetches those URLs again.
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA secure_delete = OFF;
-- A crawl mostly appends, so a small cache and a short WAL, both soon used again, cost least.
PRAGMA cache_size = -4096;
PRAGMA wal_autocheckpoint = 512;
PRAGMA journal_size_limit = 134217728;
