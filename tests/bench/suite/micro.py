"""`micro`: the programs bench_*.c, which print their own figures."""
import os
import subprocess

from .setting import BENCH, Failure
from .sites import DOCS

ARGUMENTS = {"bench_tokenizer": [site.folder for site in DOCS]}


def run(setting):
    env = {**os.environ, "RINGCRAWL": str(setting.binary)}
    failed = []
    for name in sorted(source.stem for source in BENCH.glob("bench_*.c")):
        print(f"-- {name}", flush=True)
        command = [setting.programs / name, *ARGUMENTS.get(name, [])]
        if subprocess.run(command, env=env, cwd=setting.folder).returncode != 0:
            failed.append(name)
    if failed:
        raise Failure(f"{', '.join(failed)} did not succeed")
