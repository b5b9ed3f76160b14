"""`ringcrawl checks`, and the docs page that it writes."""
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs" / "checks.md"


def test_the_docs_hold_the_current_catalogue(ringcrawl):
    catalogue = DOCS.read_text(encoding="utf-8").partition("## Catalogue\n\n")[2]
    assert catalogue == ringcrawl.run("checks", "--format", "md", status=0).stdout


def test_every_check_is_listed_with_its_own_texts(ringcrawl):
    rows = ringcrawl.run("checks", "--format", "json", status=0).json()
    assert len(rows) >= 180
    for column in "check_id", "title", "why":
        assert len({row[column] for row in rows}) == len(rows)
    assert all(row["why"].endswith(".") and row["fix"].endswith(".") for row in rows)


def test_a_category_selects_its_checks(ringcrawl):
    rows = ringcrawl.run("checks", "social", "--format", "json", status=0).json()
    assert [row["check_id"] for row in rows] == [
        "og-incomplete", "og-url-mismatch", "og-image-broken", "twitter-card-missing"]


def test_one_check_is_explained_with_its_settings(ringcrawl):
    text = ringcrawl.run("checks", "title-too-long", status=0).stdout
    assert "warning" in text and "Shorten it" in text and "title-max-length = 60" in text


def test_a_mistyped_id_gets_a_suggestion(ringcrawl):
    refusal = ringcrawl.run("checks", "titel-missing", status=2)
    assert "did you mean title-missing?" in refusal.stderr
