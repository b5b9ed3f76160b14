"""`merge` joins the shards of a crawl."""
import shutil

from support.analysis import UNTIMED, assert_same_analysis
from support.audit import Audit
from support.process import PAGES_ONLY
from support.replies import page, redirect
from support.site_cases import translated
from support.workloads import homes, tangled_sites


def crawl_shards(ringcrawl, count, *words):
    return [ringcrawl.crawl(*words, "--shard", f"{number}/{count}", db=f"{number}.db", workers=1)
            for number in range(1, count + 1)]


def test_four_merged_shards_equal_one_crawl(web, ringcrawl):
    sites, outside = tangled_sites(web, 12, 12), web.site("outside.test").fill(1)
    for site, other in zip(sites, sites[1:] + sites):
        site["/1"] = page("Links", "/gone", "/away", other.url("/gone"), other.url("/#nowhere"),
                          outside.url(), outside.url("/gone"), *(f"/{n}" for n in range(6, 11)))
        site["/away"] = redirect(other.url("/gone"))
        site["/3"] = translated(en=site.url("/3"), de=other.url("/4"))
    words = [*homes(sites), "--config", ringcrawl.write("audit.ini", UNTIMED)]
    whole = ringcrawl.crawl(*words)
    shards = crawl_shards(ringcrawl, 4, *words)
    assert sum(bool(shard.pages()) for shard in shards) >= 3
    assert shards[0].value("SELECT count(*) FROM urls WHERE reason = 'other-shard'")

    web.forget_requests()
    ringcrawl.run("merge", "merged.db", "3.db", "1.db", "4.db", "2.db")
    merged = Audit(ringcrawl.folder / "merged.db")
    assert whole.checks() >= {"hreflang-return-missing", "redirect-to-error",
                              "link-external-broken"}
    assert_same_analysis(merged, whole)
    explained = [ringcrawl.run("explain", sites[1].url("/gone"), "--db", db, "--format", "json")
                 for db in ("merged.db", "audit.db")]
    assert explained[0].json()["inlinks"] == explained[1].json()["inlinks"]
    assert sites[0].url("/1") in explained[0].stdout
    assert merged.rows("SELECT * FROM seeds") == whole.rows("SELECT * FROM seeds")
    assert merged.value("SELECT state FROM crawl") == "finished" and not web.requests()


def test_urls_that_only_another_shard_knows_can_be_fetched_later(web, ringcrawl):
    sites = [web.site(f"h{number}.test") for number in range(6)]
    for site, other in zip(sites, sites[1:] + sites):
        site.fill(2, other.url("/unlinked"))["/unlinked"] = page("Unlinked", "/gone")
    words = [*homes(sites), *PAGES_ONLY, "--config", ringcrawl.write("audit.ini", UNTIMED)]
    whole = ringcrawl.crawl(*words)
    crawl_shards(ringcrawl, 2, *words)
    assert "--queue-unfetched" in ringcrawl.run("merge", "merged.db", "1.db", "2.db").stderr
    ringcrawl.run("merge", "merged.db", "1.db", "2.db", "--overwrite", "--queue-unfetched")
    assert_same_analysis(ringcrawl.resume(db="merged.db").wait(), whole)


def test_what_is_not_one_crawl_is_refused(web, ringcrawl):
    seeds = [*homes(web.site(f"h{number}.test").fill(1) for number in range(8)), *PAGES_ONLY]
    crawl_shards(ringcrawl, 2, *seeds)
    for name, words in {"whole": seeds, "third": [*seeds, "--shard", "2/3"],
                        "seeds": [*seeds[1:], "--shard", "2/2"],
                        "flags": [*seeds, "--shard", "2/2", "--assets", "skip"]}.items():
        ringcrawl.crawl(*words, db=f"{name}.db", workers=1)
    shutil.copy(ringcrawl.folder / "1.db", ringcrawl.folder / "copy.db")
    ringcrawl.write("text.db", "no audit")

    for words, complaint in {
        "out.db 1.db": "shard 2/2 is missing", "out.db 1.db 2.db copy.db": "both shard 1/2",
        "out.db 1.db whole.db": "not a shard", "out.db 1.db third.db": "one of 3",
        "out.db 1.db seeds.db": "different seeds", "out.db 1.db flags.db": "--assets",
        "out.db 1.db text.db": "not a ringcrawl audit", "out.db 1.db absent.db": "no audit at",
        "1.db 2.db": "--overwrite", "1.db ./1.db 2.db --overwrite": "both the output and an input",
    }.items():
        assert complaint in ringcrawl.run("merge", *words.split(), status=2).stderr
    assert not list(ringcrawl.folder.glob("out.db*"))
    assert (ringcrawl.folder / "1.db").read_bytes() == (ringcrawl.folder / "copy.db").read_bytes()
