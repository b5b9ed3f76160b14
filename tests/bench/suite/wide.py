"""`wide` and `hosts`: many slow hosts with small pages, judged from the server's log."""
from collections import defaultdict
from contextlib import contextmanager

from scenarios.support.politeness import worst_window

from .jobs import USAGE_HEADING, measure, usage_cells
from .servers import nginx, take_log
from .setting import Failure, Served, crawl_command, expect_pages, print_table

PORT = 8080
RATE = 2
PAGES_PER_HOST = 40

LINKS = "".join(f"<a href=/{number}>Page {number}</a> " for number in range(1, PAGES_PER_HOST))
SERVER = rf"""
log_format timed '$host\t$msec\t$request_time';
server {{
    listen 127.0.0.1:{PORT} backlog=4096;
    access_log access.log timed;
    default_type text/html;
    location = /robots.txt {{
        default_type text/plain;
        echo_sleep 0.05;
        echo "User-agent: *\nDisallow: /private";
    }}
    location / {{
        echo_sleep 0.05;
        echo "<!DOCTYPE html><title>$host $uri</title><h1>$host $uri</h1><nav>{LINKS}</nav>";
    }}
}}
"""


@contextmanager
def serve(setting, hosts=2000):
    seeds = (f"http://site{number}.test:{PORT}/" for number in range(setting.scaled(hosts)))
    with nginx(setting, SERVER, PORT, modules=["ngx_http_echo_module"]):
        yield Served(setting.write_lines("seeds.txt", seeds),
                     ["--rate", RATE, "--resolve", f"*:{PORT}:127.0.0.1"])


def crawl(setting, name, hosts, pages_per_host, flags=()):
    """Returns the crawl's usage, and when each host's requests arrived."""
    setting.remove_db(name)
    with serve(setting, hosts) as served:
        command = crawl_command(setting, name, served.seed_file, [*served.flags, *flags])
        usage = measure(setting, command, sample_every_s=0.5)
    expect_pages(setting, name, setting.scaled(hosts) * pages_per_host)
    arrivals = defaultdict(list)
    for host, ended, took in take_log(setting):
        arrivals[host].append(float(ended) - float(took))
    return usage, arrivals


def judge(usage, arrivals, with_share):
    times = [at for host_times in arrivals.values() for at in host_times]
    rate = len(times) / (max(times) - min(times))
    # Each host's first request spends the burst, which the rate does not pay for.
    share = (len(times) - len(arrivals)) / (max(times) - min(times)) / (RATE * len(arrivals))
    excess = max(worst_window(host_times, RATE)[0] for host_times in arrivals.values())
    print_table(["hosts", "requests", "requests/s", "of allowed", "worst excess", *USAGE_HEADING],
                [[f"{len(arrivals):,}", f"{len(times):,}", f"{rate:,.0f}",
                  f"{share:.1%}" if with_share else "", f"{excess:.2f}", *usage_cells(usage)]])
    if excess >= 1:
        raise Failure(f"a host got {excess:.2f} requests more than its rate allows")


def run_wide(setting):
    judge(*crawl(setting, "wide", 2000, PAGES_PER_HOST), with_share=True)


def run_hosts(setting):
    judge(*crawl(setting, "hosts", 100_000, 1, ["--list"]), with_share=False)
