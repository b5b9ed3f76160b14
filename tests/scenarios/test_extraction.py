"""--extract, from the flag to the view."""
from support.replies import Reply, page


def extracted(audit):
    return sorted(tuple(row) for row in audit.rows("SELECT url, name, value FROM extracted"))


def test_values_reach_the_view_decoded(site, ringcrawl):
    site["/"] = page("Home", "/tea", body="<script>track('G-12')</script>")
    site["/tea"] = Reply("<title>Чай</title><table><td class=price>90\n <b>руб.".encode("cp1251"),
                         type="text/html; charset=windows-1251")
    audit = ringcrawl.crawl(site.url(), "--extract", "price=xpath://tbody//td[@class='price']",
                            "--extract", r"tag=regex:track\('(G-\d+)'")
    assert extracted(audit) == [(site.url(), "tag", "G-12"), (site.url("/tea"), "price", "90 руб.")]


def test_a_bad_rule_is_refused_before_any_request(site, ringcrawl):
    run = ringcrawl.run("crawl", site.url(), "--extract", "a=xpath://p[matches(., 'x')]", status=2)
    assert "no function matches()" in run.stderr
    assert not site.requests()
