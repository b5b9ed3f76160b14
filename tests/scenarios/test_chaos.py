"""Random misfortunes change neither the audit nor the rate. CHAOS_SEEDS sets how many runs."""
import os
import random
import signal
import time
from contextlib import closing

import pytest

from support.politeness import assert_polite, times_by_host, worst_window
from support.relay import Relay
from support.workloads import homes, tangled_sites

# Every host is saturated and the burst is large, so a takeover that starts with tokens, or a second
# owner, is several requests over the limit and not lost in the jitter.
HOSTS, PAGES, RATE, BURST, LEASE_S = 24, 70, 6, 4, 1.0
FREEZES_S = [0.3 * LEASE_S, 2.5 * LEASE_S]


class Chaos:
    """A crawl with local workers, and a guest worker behind a relay."""

    def __init__(self, ringcrawl, seeds, chance):
        self.ringcrawl, self.chance = ringcrawl, chance
        self.crawl = ringcrawl.start_crawl(*seeds, "--burst", BURST, "--lease", LEASE_S,
                                           rate=RATE, workers=3)
        self.relay = Relay(self.crawl.await_workers(3)["endpoint"])
        self.guest = None

    def close(self):
        self.relay.close()

    def status(self):
        """None once the crawl has fetched everything."""
        while self.crawl.process.status is None:
            answer = self.crawl.steer("status", status=None)
            if answer.status == 0 and answer.json()["state"] == "running":
                return answer.json()
            time.sleep(0.1)
        return None

    def strike(self, misfortune, status):
        self.relay.target = status["endpoint"]
        if not self.guest or self.guest.status is not None:
            self.guest = self.ringcrawl.start("worker", "--connect", self.relay.endpoint, "--name",
                                              "guest", "--outbox", "guest-outbox")
        workers = status["workers"] or [{"name": "guest", "pid": self.guest.pid}]
        misfortune(self, workers[int(self.chance.random() * len(workers))])
        time.sleep(self.chance.uniform(0, 1))

    def scale(self, _worker):
        self.crawl.steer("scale", self.chance.randint(1, 5), status=None)

    def weigh(self, worker):
        self.crawl.steer("weight", worker["name"], self.chance.randint(1, 4), status=None)

    def terminate(self, worker):
        self.ringcrawl.signal(worker["pid"], signal.SIGTERM)

    def kill(self, worker):
        self.ringcrawl.signal(worker["pid"], signal.SIGKILL)

    def freeze(self, worker):
        self.ringcrawl.signal(worker["pid"], signal.SIGSTOP)
        time.sleep(self.chance.choice(FREEZES_S))
        self.ringcrawl.signal(worker["pid"], signal.SIGCONT)

    def freeze_guest(self, _worker):
        self.freeze({"pid": self.guest.pid})

    def part_guest(self, _worker):
        self.relay.cut()
        time.sleep(max(FREEZES_S))
        self.relay.heal()

    def kill_dispatcher(self, _worker):
        self.crawl.process.kill()
        self.crawl = self.ringcrawl.resume()

    MISFORTUNES = [scale, scale, weigh, terminate, kill, kill, freeze, freeze_guest, part_guest,
                   kill_dispatcher]


@pytest.mark.parametrize("seed", range(int(os.environ.get("CHAOS_SEEDS", 3))))
def test_chaos(web, ringcrawl, seed):
    seeds = homes(tangled_sites(web, HOSTS, PAGES))
    calm = ringcrawl.crawl(*seeds, db="calm.db")
    web.forget_requests()

    chance = random.Random(seed)
    struck = 0
    with closing(Chaos(ringcrawl, seeds, chance)) as chaos:
        for misfortune in chance.sample(Chaos.MISFORTUNES, len(Chaos.MISFORTUNES)):
            if status := chaos.status():
                print(f"{time.time():.3f} {misfortune.__name__}")
                chaos.strike(misfortune, status)
                struck += 1
        audit = chaos.crawl.wait()

    excess = max(worst_window(times, RATE, BURST)[0]
                 for times in times_by_host(web.requests()).values())
    print(f"seed {seed}: {struck} misfortunes, worst excess {excess:.2f} requests")
    assert struck >= 4
    audit.assert_same_as(calm)
    assert_polite(web.requests(), RATE, BURST)
