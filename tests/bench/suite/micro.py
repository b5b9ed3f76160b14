"""`micro`: the programs bench_*.c, which print their own figures."""
import os
import subprocess

from .setting import BENCH, Failure
from .sites import DOCS


def run(setting):
    env = {**os.environ, "RINGCRAWL": str(setting.binary),
           "RINGCRAWL_BENCH_PAGES": ":".join(site.folder for site in DOCS)}
    failed = []
    for source in sorted(BENCH.glob("bench_*.c")):
        print(f"-- {source.stem}", flush=True)
        if subprocess.run([setting.programs / source.stem], env=env, cwd=setting.folder).returncode:
            failed.append(source.stem)
    if failed:
        raise Failure(f"{', '.join(failed)} did not succeed")
