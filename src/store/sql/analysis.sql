-- What the whole-site analysis writes.

CREATE TABLE rc_check (
    number INTEGER PRIMARY KEY,
    check_id TEXT NOT NULL,
    category TEXT NOT NULL,
    severity TEXT NOT NULL,
    enabled INTEGER NOT NULL,
    title TEXT NOT NULL,
    why TEXT NOT NULL,
    fix TEXT NOT NULL
);
