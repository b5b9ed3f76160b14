"""An audit of each released format goes on opening; one of a newer format is refused."""
import gzip
import sqlite3
from contextlib import closing

import pytest

from support import ROOT
from support.analysis import ANALYSED_VIEWS
from support.audit import Audit

FORMATS = ROOT / "tests/formats"
SCHEMA = "SELECT name, sql FROM sqlite_schema ORDER BY name"


def unpack(ringcrawl, number):
    return Audit(ringcrawl.write("audit.db", gzip.decompress(
        (FORMATS / f"{number}.db.gz").read_bytes())))


@pytest.mark.parametrize("number", [int(path.name.split(".")[0]) for path in FORMATS.iterdir()])
def test_a_released_audit_opens_whole(ringcrawl, number):
    audit = unpack(ringcrawl, number)
    assert audit.value("PRAGMA user_version") == number
    for view in ["urls", "pages", "links", "findings", "checks", "hosts", "seeds", *ANALYSED_VIEWS]:
        rows = ringcrawl.run("query", f"SELECT * FROM {view}", "--format", "json").json()
        assert len(rows) == audit.value(f"SELECT count(*) FROM {view}")
    assert len(audit.pages()) == 25 and "link-internal-broken" in ringcrawl.run("report").stdout
    ringcrawl.run("explain", min(audit.pages()))
    ringcrawl.run("report", "-o", "audit.xlsx")
    ringcrawl.run("gate", status=4)
    ringcrawl.run("gate", "--baseline", "audit.db")
    ringcrawl.run("resume")

    graph = "SELECT url, depth, inlinks, link_score FROM pages ORDER BY url"
    before = audit.rows(graph)
    ringcrawl.run("analyze")
    assert audit.rows(graph) == before


def test_the_schema_changes_only_with_its_number(ringcrawl, demo):
    released = unpack(ringcrawl, demo.audit.value("PRAGMA user_version"))
    assert demo.audit.rows(SCHEMA) == released.rows(SCHEMA)


@pytest.mark.parametrize("words", [["report"], ["query", "SELECT 1"], ["resume"], ["analyze"],
                                   ["status"], ["diff", "audit.db", "audit.db"]])
def test_a_newer_format_is_refused_and_left_alone(ringcrawl, words):
    audit = unpack(ringcrawl, 1)
    with closing(sqlite3.connect(audit.path)) as db:
        db.execute("PRAGMA user_version = 9999")
    content = audit.path.read_bytes()
    assert "upgrade ringcrawl" in ringcrawl.run(*words, status=2).stderr
    assert audit.path.read_bytes() == content
