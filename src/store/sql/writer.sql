-- WAL lets readers in during the crawl. NORMAL may lose the last commits in a power cut, never
-- the file; `resume` then fetches those URLs again.
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA secure_delete = OFF;
PRAGMA cache_size = -16384;
PRAGMA wal_autocheckpoint = 8192;
PRAGMA journal_size_limit = 134217728;
