"""A real Nomad agent runs the shipped job, and scales its workers in mid-crawl."""
import signal

from support import ROOT
from support.politeness import assert_polite
from support.process import BINARY, Crawl
from support.waiting import wait_until

OUR_AGENT = {"NOMAD_ADDR": "http://127.0.0.1:4646"}
AGENT = """
disable_update_check = true
client {
  network_interface = "lo"
  cpu_total_compute = 4000
  options = {
    "fingerprint.denylist" = "env_aws,env_gce,env_azure,env_digitalocean,consul,vault"
    "driver.allowlist"     = "raw_exec"
  }
}
consul {
  auto_advertise   = false
  server_auto_join = false
  client_auto_join = false
}
plugin "raw_exec" {
  config { enabled = true }
}
"""


def test_scaling_loses_nothing(isolated, runner, server, crawl_folder):
    def nomad(*words, status=0):
        return runner.spawn("nomad", *words, env=OUR_AGENT).wait(status)

    def await_workers(count):
        wait_until(lambda: crawl.steer("status", status=None).stdout.count('"worker-') == count,
                   f"{count} workers", interval=0.2)
        server.await_requests(100)
        status = crawl.status()
        assert status["state"] == "running"
        print(f"\n{count} workers at {status['done']} URLs done", end="")

    calm = runner.crawl("--seeds", "seeds.txt", db="calm.db")
    server.forget_requests()
    runner.write("ringcrawl.ini", (crawl_folder / "ringcrawl.ini").read_text() + "rate = 2\n")
    agent = runner.spawn("nomad", "agent", "-dev", "-config", runner.write("agent.hcl", AGENT))
    crawl = Crawl(runner, agent, crawl_folder / "audit.db")
    wait_until(lambda: "ready" in nomad("node", "status", status=None).stdout, "Nomad", interval=1)
    nomad("var", "put", "nomad/jobs/ringcrawl", "dispatcher_key=@dispatcher.key",
          "dispatcher_pub=@dispatcher.pub", "worker_key=@worker.key", "worker_pub=@worker.pub")
    nomad("job", "run", "-detach", "-var", "dispatcher_address=127.0.0.1", "-var",
          f"data_dir={crawl_folder}", "-var", f"binary={BINARY}",
          ROOT / "config/nomad/ringcrawl.nomad.hcl")
    await_workers(2)
    for count in (5, 1):
        nomad("job", "scale", "-detach", "ringcrawl", "workers", count)
        await_workers(count)
    wait_until(lambda: "= dead" in nomad("job", "status", "-short", "ringcrawl").stdout,
               "the job's end", timeout=180, interval=1)
    allocations = nomad("job", "allocs", "-json", "ringcrawl").json()
    agent.signal(signal.SIGINT)
    agent.wait(status=None)

    assert [each["ClientStatus"] for each in allocations] == ["complete"] * 6
    crawl.audit.assert_same_as(calm)
    assert crawl.audit.value("SELECT count(DISTINCT worker) FROM urls") > 2
    assert_polite(server.requests(), rate=2)
    requests = [(request.host, request.target) for request in server.requests()]
    print(f"\n{len(calm.pages())} pages, {len(requests) - len(set(requests))} requests repeated")
