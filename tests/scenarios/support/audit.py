"""Reads an audit with the stock SQLite library, through the public views."""
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

# What two crawls of one site must agree on: all but times and workers' names.
STABLE = {
    "urls": "SELECT url, host, site, internal, state, reason, status, content_type, redirect_to,"
            " bytes, depth FROM urls",
    "pages": "SELECT url, host, site, status, depth, title, description, h1, canonical, lang,"
             " word_count, indexable, indexability, inlinks, outlinks, link_score FROM pages",
    "links": "SELECT * FROM links",
    "findings": "SELECT url, check_id, severity, category, target, detail FROM findings"
                " WHERE check_id != 'ttfb-slow'",
}


class Audit:
    """`status`, `stdout` and `stderr` are those of the crawl that made it, if that has ended."""

    def __init__(self, path, process=None):
        self.path = Path(path)
        self._process = process

    status = property(lambda self: self._process.status)
    stdout = property(lambda self: self._process.stdout)
    stderr = property(lambda self: self._process.stderr)

    def connect(self):
        return closing(sqlite3.connect(f"{self.path.as_uri()}?mode=ro", uri=True, timeout=30))

    def rows(self, sql, *values):
        with self.connect() as db:
            return db.execute(sql, values).fetchall()

    def column(self, sql, *values):
        return [row[0] for row in self.rows(sql, *values)]

    def value(self, sql, *values):
        [value] = self.column(sql, *values)
        return value

    def record(self, sql, *values):
        """The only row of a query, as a dict."""
        with self.connect() as db:
            db.row_factory = sqlite3.Row
            rows = [dict(row) for row in db.execute(sql, values)]
        assert len(rows) == 1, f"{sql} {values} gives {rows}"
        return rows[0]

    def url(self, url):
        return self.record("SELECT * FROM urls WHERE url = ?", url)

    def outcome(self, url):
        """(state, reason, status)"""
        row = self.url(url)
        return row["state"], row["reason"], row["status"]

    def page(self, url):
        return self.record("SELECT * FROM pages WHERE url = ?", url)

    def pages(self):
        return set(self.column("SELECT url FROM pages"))

    def links(self, source):
        return sorted(self.column("SELECT target FROM links WHERE source = ?", source))

    def checks(self, url=None):
        """The ids of the checks that fail on a URL, or anywhere."""
        return set(self.column("SELECT check_id FROM findings WHERE ?1 IS NULL OR url = ?1", url))

    def assert_same_as(self, expected, views=tuple(STABLE)):
        assert self.value("PRAGMA integrity_check") == "ok"
        assert expected.pages(), "there is no page to compare"
        for view in views:
            ours, theirs = (Counter(audit.rows(STABLE[view])) for audit in (self, expected))
            extra, missing = list(ours - theirs), list(theirs - ours)
            assert not extra and not missing, (
                f"{view} differ: {len(extra)} extra, such as {extra[:4]}; "
                f"{len(missing)} missing, such as {missing[:4]}")
