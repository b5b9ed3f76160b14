"""`ring assign`, `ring simulate` and `robots`, as a user types them."""
from collections import Counter
from xml.etree import ElementTree

import pytest

HOSTS = "".join(f"site{number}.test\n" for number in range(1, 3001))
MASK = 2**64 - 1


def assign(ringcrawl, workers, hosts, *flags, **options):
    process = ringcrawl.run("ring", "assign", "--workers", workers, *flags, stdin=hosts, **options)
    return dict(line.split("\t") for line in process.stdout.splitlines())


def simulate(ringcrawl, *flags):
    return ringcrawl.run("ring", "simulate", "--format", "json", *flags).json()


def compare(ringcrawl, *flags):
    return {row["algorithm"]: row for row in simulate(ringcrawl, "--vnodes", 256, *flags)}


def position(key):
    """As docs/ring.md defines it."""
    value = 0xcbf29ce484222325
    for byte in key.encode():
        value = (value ^ byte) * 0x100000001b3 & MASK
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9 & MASK
    value = (value ^ value >> 27) * 0x94d049bb133111eb & MASK
    return value ^ value >> 31


def test_assign_follows_the_documented_ring(ringcrawl):
    points = sorted((position(f"{name}#{index}"), name)
                    for name, count in [("a", 256), ("b", 512), ("c", 128)]
                    for index in range(count))
    owners = assign(ringcrawl, "a, b:2,c:0.5", HOSTS)
    assert list(owners) == HOSTS.split()
    for host, owner in owners.items():
        place = position(host)
        assert owner == next((name for at, name in points if at >= place), points[0][1])


def test_assign_knows_every_spelling_of_a_host(ringcrawl):
    spellings = ["xn--bcher-kva.test", "BÜCHER.test.", "bücher.test:81", "https://bücher.test/a"]
    owners = assign(ringcrawl, 200, "\ufeff# hosts\r\n\r\n" + "\r\n".join(spellings))
    assert list(owners) == spellings and len(set(owners.values())) == 1

    subdomains = "shop.co.uk\na.shop.co.uk\nb.shop.co.uk\n"
    assert len(set(assign(ringcrawl, 200, subdomains).values())) == 3
    assert len(set(assign(ringcrawl, 200, subdomains, "--politeness", "domain").values())) == 1


def test_assign_reports_a_bad_line_and_goes_on(ringcrawl):
    process = ringcrawl.run("ring", "assign", "--workers", "a", "--format", "json",
                            stdin="one.test\r\nnot a host\r\ntwo.test", status=2)
    assert [row["host"] for row in process.json()] == ["one.test", "two.test"]
    assert "line 2" in process.stderr


def test_a_fifth_worker_moves_a_fifth_except_by_modulo(ringcrawl):
    rows = compare(ringcrawl, "--hosts", 20000)
    assert rows.pop("modulo")["moved_pct"] == pytest.approx(80, abs=2)
    assert set(rows) == {"ring", "bounded", "rendezvous", "jump", "maglev"}
    for row in rows.values():
        assert row["moved_pct"] == pytest.approx(20, abs=3)
        assert row["needless_pct"] <= (1 if row["algorithm"] == "maglev" else 0)
        assert row["busiest"] < 1.2


def test_cache_hits_with_a_join_and_a_leave(ringcrawl):
    rows = compare(ringcrawl, "--hosts", 100, "--workers", 3, "--join", "w4@100", "--leave", "w1")
    distinct_hosts = 100 * (1 - 0.99**300)
    assert rows["ring"]["steady_pct"] == pytest.approx(100 * (1 - distinct_hosts / 300), abs=0.3)
    assert rows["ring"]["hit_pct"] == pytest.approx(60, abs=3)
    assert 40 < rows["modulo"]["hit_pct"] < 50


def test_every_algorithm_heeds_weights_and_the_bound_holds(ringcrawl):
    flags = ["--hosts", 20000, "--workers", "a,b:3", "--weight", "a:2"]
    assert all(row["busiest"] < 1.15 for row in compare(ringcrawl, *flags).values())
    changes = simulate(ringcrawl, *flags, "--each-change", "--algorithm", "rendezvous")
    assert [(row["change"], row["least_pct"]) for row in changes] == [("a gets weight 2", 15)]

    rows = compare(ringcrawl, "--hosts", 2000, "--vnodes", 1, "--load-factor", 1.1)
    assert rows["bounded"]["busiest"] <= 1.1 < rows["ring"]["busiest"]


def test_moved_hosts_and_the_picture_agree_with_assign(ringcrawl):
    before, after = assign(ringcrawl, "a,<b>,c", HOSTS), assign(ringcrawl, "<b>,c", HOSTS)
    ringcrawl.write("hosts.txt", f'{HOSTS}"SITE1.test"\r\n'.encode("utf-16"))
    moves = simulate(ringcrawl, "--hosts", "hosts.txt", "--workers", "a,<b>,c", "--leave", "a",
                     "--moved", "--svg", "ring.svg")
    assert [(row["host"], row["from"], row["to"]) for row in moves] == [
        (host, "a", after[host]) for host in before if before[host] != after[host]]

    text = " ".join(ElementTree.parse(ringcrawl.folder / "ring.svg").getroot().itertext())
    assert f"a leaves: {len(moves):,} of 3,000 hosts move" in text
    assert f"<b>: {Counter(before.values())['<b>']:,} → {Counter(after.values())['<b>']:,}" in text


@pytest.mark.parametrize("flags, complaint", [
    ("--workers a,a", "named a already"),
    ("--workers a:0", "above 0"),
    ("--workers a:nan", "above 0"),
    ("--workers a,,b", "is not a worker"),
    ("--workers 99999999999", "at most 256"),
    ("--workers 1 --leave w1", "one must stay"),
    ("--leave w9", "no worker is named w9"),
    ("--weight w1", "w1:2"),
    ("--hosts 9 --join x@20 --leave x@10", "'x leaves' must come between requests 20 and 27"),
    ("--hosts 0", "1 to 1000000 hosts"),
    ("--hosts absent.txt", "absent.txt"),
    ("--vnodes 16,many", "--vnodes takes"),
])
def test_simulate_explains_bad_input(ringcrawl, flags, complaint):
    process = ringcrawl.run("ring", "simulate", *flags.split(), status=2)
    assert complaint in process.stderr and not process.stdout


def test_robots_names_the_deciding_rule(ringcrawl):
    ringcrawl.write("robots.txt", "User-agent: *\nDisallow: /a\nAllow: /a/é\nNoindex: /c\n"
                                  "User-agent: Googlebot\nDisallow: /*?\n")
    process = ringcrawl.run("robots", "robots.txt", "https://shop.test/a/1", "/a/é", "/b?x")
    assert process.stdout.splitlines() == [
        "disallowed\thttps://shop.test/a/1\tline 2: Disallow: /a",
        "allowed\t/a/é\tline 3: Allow: /a/é",
        "allowed\t/b?x\tno rule applies",
    ]
    assert "line 4: Noindex" in process.stderr

    rows = ringcrawl.run("robots", "robots.txt", "--agent", "googlebot/2.1", "--format", "json",
                         "/a", "/b?x").json()
    assert [(row["verdict"], row["line"]) for row in rows] == [("allowed", None), ("disallowed", 6)]
    assert "starts with /" in ringcrawl.run("robots", "robots.txt", "shop.test/a", status=2).stderr


def test_robots_finds_the_agent_in_a_whole_user_agent(ringcrawl):
    answer = ringcrawl.run("robots", "-", "--agent", "Mozilla/5.0 (compatible; Googlebot/2.1)", "/",
                           stdin="User-agent: Googlebot\nDisallow: /\n")
    assert answer.stdout.startswith("disallowed")
