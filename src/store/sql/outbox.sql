-- A worker's outbox. It has to survive the death of a process, not of the machine: what a power
-- cut takes is fetched again. A rollback journal writes a new batch once, where WAL would twice.
PRAGMA page_size = 16384;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA synchronous = OFF;
PRAGMA journal_mode = PERSIST;
PRAGMA secure_delete = OFF;

BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS batch (
    number INTEGER PRIMARY KEY,
    crawl_id INTEGER NOT NULL,
    records BLOB NOT NULL
);
COMMIT;
