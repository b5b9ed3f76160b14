"""`readers`: reports and the dashboard on the `big` workload."""
import json
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from http.client import HTTPException
from itertools import islice
from statistics import median
from urllib.parse import urlencode
from urllib.request import urlopen

from . import sites
from .jobs import USAGE_HEADING, Job, measure, usage_cells
from .servers import serving
from .setting import crawl_command, print_table

PORT = 7878
API = f"http://127.0.0.1:{PORT}/api"
BIND = ["--bind", f"127.0.0.1:{PORT}"]
SCREEN_LINES = 40


def ask(route):
    with urlopen(f"{API}/{route}") as reply:
        return json.load(reply)


@contextmanager
def watching(job):
    """Reads the events of a crawl's dashboard, as an open browser tab does."""
    def read_events():
        with suppress(OSError, HTTPException), urlopen(f"{API}/events") as feed:
            events.extend(feed)

    events = []
    reader = threading.Thread(target=read_events)
    reader.start()
    yield
    reader.join()
    if not events:
        raise job.failure("sent no event to the dashboard")


def time_watched_crawls(setting):
    alone, watched = [], []
    with sites.serve_big(setting) as served:
        crawl = crawl_command(setting, "big", *served)
        for _ in range(setting.runs):
            setting.remove_db("big")
            with serving(setting, [*crawl, "--serve", *BIND], PORT) as job, watching(job):
                watched.append(job.wait().wall_s)
            setting.remove_db("big")
            alone.append(measure(setting, crawl).wall_s)
    print_table(["crawl", "with a dashboard open", "slower by"],
                [[f"{median(alone):.2f} s", f"{median(watched):.2f} s",
                  f"{median(watched) / median(alone) - 1:.1%}"]])


def timing_cells(setting, action, *arguments):
    times_ms = []
    for _ in range(setting.runs):
        started = time.monotonic()
        action(*arguments)
        times_ms.append(1000 * (time.monotonic() - started))
    return [f"{times_ms[0]:.0f} ms", f"{median(times_ms):.0f} ms"]


def read_first_screen(setting, verb, *words):
    with Job(setting, setting.command(verb, "big", *words), stdout=subprocess.PIPE) as job:
        with job.process.stdout as lines:
            if len(list(islice(lines, SCREEN_LINES))) < SCREEN_LINES:
                job.wait()


def time_commands(setting, reports, url):
    commands = [["report"], ["explain", url], *(["report", name] for name in reports)]
    print_table(["first screen of", "first run", "median"],
                [[" ".join(words), *timing_cells(setting, read_first_screen, setting, *words)]
                 for words in commands])


def load_view(routes):
    """As the dashboard does: the audit first, then the view's own data in parallel."""
    ask("audit")
    with ThreadPoolExecutor() as pool:
        list(pool.map(ask, routes))


def finding_routes(check):
    return [f"checks?check={check}", f"findings?check={check}&count=0",
            f"causes?check={check}&sort=-urls"]


def time_dashboard(setting, reports, url):
    checks = setting.query("big", "SELECT check_id FROM findings GROUP BY 1 ORDER BY count(*)")
    page = urlencode({"url": url})
    views = {
        "overview": ["summary", "distributions"],
        "findings": ["checks?limit=1000"],
        "the rarest finding": finding_routes(*checks[0]),
        "the commonest finding": finding_routes(*checks[-1]),
        "URLs": ["urls?kind=internal&sort=url"],
        "URLs, searched": ["urls?kind=internal&sort=url&search=vec"],
        "URLs, by inlinks": ["urls?kind=internal&sort=-inlinks"],
        "the most linked page": [f"page?{page}", f"inlinks?{page}&count=0", f"outlinks?{page}"],
        "structure": ["structure"],
        "structure, by clicks": ["structure?by=clicks"],
        "audits": ["audits"],
        "comparison, with itself": ["diff?old=big.db&new=big.db"],
        **{f"report {name}": [f"reports/{name}"] for name in reports},
    }
    print_table(["dashboard view", "first time", "median"],
                [[view, *timing_cells(setting, load_view, views[view])] for view in views])


def measure_exports(setting):
    rows = []
    for count in [10_000, 1_000_000]:
        export = setting.command("query", "big", "--format", "csv",
                                 f"SELECT * FROM links LIMIT {count}")
        rows.append([f"{count:,}", *usage_cells(measure(setting, export, sample_every_s=0.005))])
    print_table(["links exported", *USAGE_HEADING], rows)


def run(setting):
    time_watched_crawls(setting)
    [(url,)] = setting.query("big", "SELECT url FROM pages ORDER BY inlinks DESC LIMIT 1")
    with serving(setting, setting.command("serve", "big", *BIND), PORT):
        reports = [report["name"] for report in ask("reports")["reports"]]
        time_dashboard(setting, reports, url)
    time_commands(setting, reports, url)
    measure_exports(setting)
