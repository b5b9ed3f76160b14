"""Runs the command lines that a deployment file holds, without its scheduler."""
import signal

from support.audit import Audit


def assert_commands_crawl(runner, dispatcher, worker, places):
    """`places` maps each path or address of the deployment to one that exists here."""
    def localise(word):
        for old, new in places.items():
            if old in word:
                return word.replace(old, str(new))
        return word

    helper = runner.start(*map(localise, worker))
    runner.run(*map(localise, dispatcher), "--rate=0")
    assert len(Audit(runner.folder / "audit.db").pages()) == 1200
    runner.run(*map(localise, dispatcher))  # a restart finds the crawl finished
    if "--stay" in worker:
        assert helper.status is None
        runner.signal(helper.pid, signal.SIGTERM)
    helper.wait()
