"""Comparing all that the analyses of two crawls conclude."""
ANALYSED_VIEWS = ["sites", "fix_list", "site_fix_list", "fix_targets", "category_scores",
                  "coverage",
                  "duplicates", "redirects", "redirect_hops", "sitemaps", "sitemap_entries",
                  "limits"]
# A config without the one check that timing decides.
UNTIMED = "[checks]\nttfb-slow = off\n"


def assert_same_analysis(audit, expected):
    audit.assert_same_as(expected)
    for query in ["SELECT url, score, pagerank, parent, in_sitemap FROM pages",
                  "SELECT url, inlinks, parent FROM urls", "SELECT * FROM findings",
                  *(f"SELECT * FROM {view}" for view in ANALYSED_VIEWS)]:
        assert sorted(audit.rows(query), key=repr) == sorted(expected.rows(query), key=repr), query
