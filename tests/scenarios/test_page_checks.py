"""Page checks in a real crawl. tests/cases holds the cases of each single check."""
from support.replies import Reply, page, redirect


def test_workers_use_the_thresholds_and_lists_of_the_config(site, ringcrawl):
    site["/"] = page("A title of twenty-six signs", "/a", body='<a href="/a">Go on</a>')
    site["/a"] = page("Short")
    config = ringcrawl.write("audit.ini", "[thresholds]\ntitle-min-length = 3\n"
                             "title-max-length = 20\ngeneric-anchors = go on\n")
    audit = ringcrawl.crawl(site.url(), "--config", config)
    assert {"title-too-long", "link-anchor-generic"} <= set(audit.checks(site.url()))
    assert "title-too-short" not in audit.checks()


def test_files_are_judged_by_their_headers_and_true_size(site, ringcrawl):
    site["/"] = page("Home", "/guide.pdf", body='<img src="/big.png"><img src="/small.png">')
    site["/big.png"] = lambda _: Reply([b"x" * 100_000] * 3, type="image/png")  # no length
    site["/small.png"] = lambda _: Reply([b"x" * 100_000], type="image/png")
    site["/guide.pdf"] = Reply(b"%PDF", type="application/pdf", headers={"X-Robots-Tag": "noindex"})
    audit = ringcrawl.crawl(site.url())
    assert "image-too-large" in audit.checks(site.url("/big.png"))
    assert "image-too-large" not in audit.checks(site.url("/small.png"))
    assert "noindex" in audit.checks(site.url("/guide.pdf"))


def test_a_challenge_is_no_error_and_no_broken_link(site, ringcrawl):
    site["/"] = page("Home", "/walled")
    site["/walled"] = Reply("<title>Just a moment...</title>", status=403)
    audit = ringcrawl.crawl(site.url())
    assert set(audit.checks(site.url("/walled"))) == {"fetch-bot-challenge"}
    assert "link-internal-broken" not in audit.checks()


def test_missing_headers_are_one_task_for_an_origin(tls_web, ringcrawl):
    site = tls_web.site("shop.test").fill(3)
    audit = ringcrawl.crawl(site.url())
    assert audit.rows("SELECT check_id, target, urls FROM fix_targets WHERE target = ? ORDER BY 1",
                      site.url("")) == [("hsts-missing", site.url(""), 3),
                                        ("security-headers-missing", site.url(""), 3)]


def test_a_cookie_is_named_but_its_value_is_not_stored(tls_web, ringcrawl):
    site = tls_web.site("shop.test")
    site["/"] = redirect("/home")
    site["/home"] = Reply(page("Home"), headers={"Set-Cookie": "cart=value-to-keep-out"})
    audit = ringcrawl.crawl(site.url())
    details = audit.column("SELECT detail FROM findings WHERE check_id = 'cookie-not-secure'")
    assert details == ["cart"]
    assert b"value-to-keep-out" not in audit.path.read_bytes()
