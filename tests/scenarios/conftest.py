"""The fixtures of the scenario tests; docs/development.md shows how to write one."""
import pytest

from support.certificates import Authority
from support.nginx import Nginx
from support.process import Runner
from support.web import Server


@pytest.fixture(scope="session")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("authority"))


@pytest.fixture
def servers():
    """The test's servers. Each crawl gets the flags that lead to them."""
    running = []
    yield running
    for server in running:
        server.close()
    errors = [error for server in running for error in getattr(server, "errors", [])]
    assert not errors, "\n".join(errors)


@pytest.fixture
def serve(servers):
    """Starts one more mock server; it takes the arguments of Server."""
    def start(*arguments, **options):
        servers.append(Server(*arguments, **options))
        return servers[-1]

    return start


@pytest.fixture
def web(serve):
    return serve()


@pytest.fixture
def tls_web(serve, authority):
    return serve(authority)


@pytest.fixture
def site(web):
    return web.site()


@pytest.fixture
def nginx(servers, tmp_path_factory):
    """Starts nginx with the given server blocks."""
    def start(blocks):
        servers.append(Nginx(tmp_path_factory.mktemp("nginx"), blocks))
        return servers[-1]

    return start


@pytest.fixture
def ringcrawl(tmp_path, servers):
    runner = Runner(tmp_path, servers)
    yield runner
    runner.close()
