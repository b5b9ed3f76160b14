"""Config files, secrets and seed lists, from the command line to the server and the database."""
import base64
import gzip

import pytest

from support import ROOT
from support.process import PAGES_ONLY
from support.replies import page, redirect, text

BASIC = "Basic " + base64.b64encode(b"me:hunter2").decode()


def sent(site, header):
    return {request.headers.get(header) for request in site.requests("/")}


def test_every_line_of_a_list_is_accounted_for(site, ringcrawl):
    site.fill(3)
    lines = ["Name;URL", f"Café;{site.url('/1')}", "", "Bad;not a url", f"Again;{site.url('/1')}",
             "# done", f'"B; C";"{site.url("/2")}"']
    audit = ringcrawl.crawl("--list", "--seeds", "-",
                            stdin=gzip.compress("\r\n".join(lines).encode("utf-16")))
    assert audit.rows("SELECT line, url, problem FROM seeds ORDER BY line") == [
        (1, None, "header"), (2, site.url("/1"), None), (3, None, "blank line"),
        (4, None, "not a URL or a hostname"), (5, site.url("/1"), "duplicate of line 2"),
        (6, None, "comment"), (7, site.url("/2"), None)]
    assert "stdin line 4: not a URL" in audit.stderr
    assert sorted(site.targets()) == ["/1", "/2", "/robots.txt"]


@pytest.mark.parametrize("words, message", [
    ([], "nothing to crawl"),
    (["sites.txt"], "--seeds sites.txt"),
    (["--seeds", "sites.txt"], "20 more bad lines"),
    (["--seeds", "absent.txt"], "cannot open absent.txt"),
    (["--seeds", "http://127.0.0.1:1/"], "take a file"),
    (["http://127.0.0.1:1/", "http://127.0.0.1:2/", "--auth", "me:hunter2"], "[host 127.0.0.1:1]"),
    (["http://a:hunter2@127.0.0.1:1/", "http://b:hunter2@127.0.0.1:1/b"], "two different users"),
])
def test_bad_input_exits_2_and_leaves_no_database(ringcrawl, words, message):
    ringcrawl.write("sites.txt", "no url here\n" * 30)
    audit = ringcrawl.crawl(*words, status=2)
    assert message in audit.stderr and "hunter2" not in audit.stderr
    assert not audit.path.exists()


def test_credentials_do_not_follow_a_redirect_map_to_another_site(web, ringcrawl):
    old, partner = web.site(), web.site("partner.test").fill(1)
    old["/"] = redirect(partner.url())
    flags = ["--redirect-map", ringcrawl.write("map.csv", f"{old.url()},{partner.url()}\n")]
    assert f"[host {old.name}]" in ringcrawl.crawl(*flags, "--auth", "me:hunter2", status=2).stderr
    ringcrawl.write("a.ini", f"[host {old.name}]\nauth = me:hunter2\n")
    ringcrawl.crawl(*flags, "--config", "a.ini")
    assert sent(old, "authorization") == {BASIC} and sent(partner, "authorization") == {None}


def test_credentials_that_are_not_sent_get_a_warning(site, ringcrawl):
    ringcrawl.write("a.ini", "[host www.site.test]\nauth = a:b\n[host stie.test]\nauth = a:b\n")
    audit = ringcrawl.crawl(site.fill(1).name, "--config", "a.ini", "--retries", 0)
    assert "no seed is on stie.test" in audit.stderr and "is on www" not in audit.stderr
    assert "write the seed with http://" in audit.stderr and sent(site, "authorization") == {None}


def test_all_mistakes_are_reported_at_once(ringcrawl):
    ringcrawl.write("a.ini", "rat = 1\n[checks]\ntitle-mising = off\n")
    lines = ringcrawl.crawl("--config", "a.ini", "--burst", "0", status=2).stderr.splitlines()
    assert len(lines) == 3
    for line, words in zip(lines, ["did you mean rate?", "a.ini line 3", "--burst: 0 is out"]):
        assert words in line


def test_secrets_come_from_files_and_the_environment(site, ringcrawl):
    site.fill(1)
    (ringcrawl.folder / "conf").mkdir()
    ringcrawl.write("conf/token", "hunter2\r\n")
    ringcrawl.write("conf/cookies.txt", "# Netscape HTTP Cookie File\r\n"
                    f"#HttpOnly_{site.host}\tFALSE\t/\tFALSE\t0\tid\thunter2\r\n")
    lines = ["[Crawl]", 'User_Agent = "A; b" ; ours', "cookie = cookies.txt",
             f"[host {site.host}]", "header = X-Key: file:token"]
    ringcrawl.write("conf/a.ini", "\r\n".join(lines).encode("utf-16"))
    audit = ringcrawl.crawl(site.url(), "--config", "conf/a.ini", *PAGES_ONLY,
                            env={"RINGCRAWL_AUTH": "me:hunter2"})
    assert [sent(site, name) for name in ("authorization", "x-key", "cookie", "user-agent")] == [
        {BASIC}, {"hunter2"}, {"id=hunter2"}, {"A; b"}]
    assert b"hunter2" not in audit.path.read_bytes()


def test_a_session_cookie_is_sent_however_its_expiry_is_written(site, ringcrawl):
    expiries = {"zero": "0", "blank": "", "minus": "-1", "far": "9999999999.5", "stale": "1"}
    ringcrawl.write("cookies.txt", "".join(
        f"{site.host}\tFALSE\t/\tFALSE\t{expiry}\t{name}\t1\n"
        for name, expiry in expiries.items()))
    audit = ringcrawl.crawl(site.fill(1).url(), "--cookie", "cookies.txt")
    [cookies] = sent(site, "cookie")
    assert set(cookies.split("; ")) == {"zero=1", "blank=1", "minus=1", "far=1"}
    assert "the cookie stale has expired" in audit.stderr


def test_a_token_may_follow_its_scheme(site, ringcrawl):
    ringcrawl.crawl(site.fill(1).url(), "--header", "Authorization: Bearer env:TOKEN",
                    env={"TOKEN": "hunter2"})
    assert sent(site, "authorization") == {"Bearer hunter2"}


def test_a_password_in_a_seed_is_for_its_port_alone(serve, ringcrawl):
    ours, theirs = (serve().site().fill(1) for _ in range(2))
    ringcrawl.crawl(ours.url().replace("//", "//me:hunter2@"), theirs.url(), *PAGES_ONLY)
    assert (sent(ours, "authorization"), sent(theirs, "authorization")) == ({BASIC}, {None})


@pytest.mark.parametrize("form", ["flag", "url", "list"])
def test_resume_asks_for_secrets_and_refuses_a_new_scope(site, ringcrawl, form):
    seed = site.fill(20).url().replace("//", "//me:hunter2@")
    ringcrawl.write("seeds.txt", seed)
    again = {"flag": ["--auth=me:hunter2"], "url": [seed], "list": ["--seeds=seeds.txt"]}[form]
    ringcrawl.crawl(seed, "--max-time", "0.2", *PAGES_ONLY, rate=2)
    assert f"auth for {site.name}" in ringcrawl.resume().wait(status=2).stderr
    assert "--exclude" in ringcrawl.resume(*again, "--exclude", "/1").wait(status=2).stderr
    audit = ringcrawl.resume(*again, *PAGES_ONLY, "--rate", "0", "--max-time", "none").wait()
    assert len(audit.pages()) == 20
    assert {request.headers.get("authorization") for request in site.requests()} == {BASIC}
    assert b"hunter2" not in audit.path.read_bytes()


def test_the_staging_config_audits_a_closed_site(site, ringcrawl):
    site["/robots.txt"] = text("User-agent: *\nDisallow: /\n")
    site["/"] = page("Home", "/gone", head='<meta name="robots" content="noindex">')
    checks = ringcrawl.crawl(site.url(), "--config", ROOT / "config/staging.ini").checks()
    assert "link-internal-broken" in checks
    assert not checks & {"noindex", "noindex-sitewide", "robots-txt-disallow-all"}
