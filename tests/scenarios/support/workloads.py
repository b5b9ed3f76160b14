"""Generated sites."""
import random
from collections import Counter

from .replies import page, redirect, sitemap, text


def flat_sites(server, hosts, pages):
    """Sites whose home pages link to all their other pages, so each host always has work."""
    sites = [server.site(f"h{number}.test").fill(pages) for number in range(hosts)]
    for site in sites:
        site["/robots.txt"] = text("User-agent: *\nDisallow: /private\n")
    return sites


def tangled_sites(server, hosts, pages):
    """Sites that are discovered bit by bit, with links across them, redirects, broken links,
    duplicates, a blocked page and an orphan: all that a lost or repeated result would change."""
    chance = random.Random(0)
    sites = [server.site(f"h{number}.test") for number in range(hosts)]
    paths = ["/", *(f"/{number}" for number in range(1, pages))]
    for site in sites:
        for number, path in enumerate(paths):
            children = paths[5 * number + 1:5 * number + 6]
            stray = chance.choice(["/moved", "/gone", "/private", "/1#nowhere", *paths[:8]])
            site[path] = page(f"Page {number % (pages - 2)}", *children, stray,
                              chance.choice(paths), chance.choice(sites).url(chance.choice(paths)))
        site["/moved"] = redirect("/2")
        site["/orphan"] = page("Orphan", "/")
        site["/robots.txt"] = text("User-agent: *\nDisallow: /private\n")
        site["/sitemap.xml"] = sitemap(site.url(), site.url("/orphan"))
    return sites


def homes(sites):
    return [site.url() for site in sites]


def repeated(requests):
    """The (host, target) of each URL that was asked for more than once."""
    counts = Counter((request.host, request.target) for request in requests)
    return {key for key, count in counts.items() if count > 1}


def since(requests, moment):
    return [request for request in requests if request.at > moment]
