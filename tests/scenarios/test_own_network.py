"""What needs ports 80 and 443 or a real name look-up, and so a network namespace of its own."""
from contextlib import closing

import pytest

from support.network import Machine, can_make_machines
from support.politeness import assert_polite
from support.replies import page, redirect
from support.web import Server

pytestmark = pytest.mark.skipif(not can_make_machines(), reason="network namespaces need root")


@pytest.fixture
def machine(ringcrawl):
    return Machine(ringcrawl)


@pytest.fixture
def plain(machine, serve):
    return machine.call(lambda: serve(port=80))


@pytest.fixture
def secure(machine, serve, authority):
    return machine.call(lambda: serve(authority, port=443))


def test_credentials_never_go_down_from_https_to_http(ringcrawl, machine, plain, secure):
    secure.site().fill(1, "http://site.test/linked", "/down", "https://www.site.test/twin")
    secure.site()["/down"] = redirect("http://site.test/redirected")
    ringcrawl.crawl("https://site.test/", "--auth", "a:b", "--header", "X-Token: c", "--cookie",
                    "d=e", prefix=machine.prefix)
    names = {"authorization", "x-token", "cookie"}
    assert {"/linked", "/redirected"} < set(plain.site().targets())
    assert not any(names & set(request.headers) for request in plain.requests())
    assert all(names < set(request.headers) for request in secure.requests())


@pytest.mark.parametrize("redirected", [True, False])
def test_a_bare_name_is_one_site_over_four_origins(ringcrawl, machine, plain, secure, redirected):
    secure.site().fill(2)
    for variant in [plain.site(), plain.site("www.site.test"), secure.site("www.site.test")]:
        variant["/"] = redirect("https://site.test/") if redirected else page("A copy")
    audit = ringcrawl.crawl("site.test", rate=10, prefix=machine.prefix)
    assert audit.rows("SELECT site, pages FROM sites") == [("site.test", 2)]
    assert ("host-variant-not-redirected" in audit.checks()) != redirected
    assert_polite(plain.requests() + secure.requests(), rate=10)


def test_a_bare_name_without_https_is_crawled_over_http(ringcrawl, machine, plain):
    plain.site().fill(2)
    audit = ringcrawl.crawl("site.test", "--resolve", "*:443:127.0.0.1", prefix=machine.prefix)
    assert audit.pages() == {"http://site.test/", "http://site.test/1"}
    assert "page-not-https" in audit.checks() and "fetch-failed" not in audit.checks()


def test_a_dead_domain_is_a_broken_link(ringcrawl, machine, secure):
    secure.site().fill(1, "https://no-such-name.test:8443/")
    audit = ringcrawl.crawl("site.test", "--probes", "off", "--retries", 0, prefix=machine.prefix)
    assert audit.outcome("https://no-such-name.test:8443/") == ("failed", "dns", None)
    assert "link-external-broken" in audit.checks()


def test_a_name_that_resolves_to_a_private_address_is_refused(ringcrawl, machine, secure):
    with closing(machine.call(Server)) as local:
        url = local.site("localhost").url()
        audit = ringcrawl.crawl(secure.site().fill(1, url).url(), "--probes", "off",
                                prefix=machine.prefix)
        assert audit.url(url)["reason"] == "private-address" and local.connections == 0
