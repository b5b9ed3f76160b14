"""In a fresh Debian 12, the .deb audits a site, and the README's two commands work."""
import os
import shutil
import subprocess

import pytest

from packaging_steps import build_package, clone
from support.audit import Audit

# The mounts and every process end with these namespaces.
ENTER = """mount --bind "$0" "$0" && mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin sh -ec "$1" """


def apt_setting(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()


@pytest.fixture
def debian(tmp_path):
    """A minimal system, from the mirror and through the proxy that this machine's apt uses."""
    root = tmp_path / "debian"
    mirror = os.environ.get("DEBIAN_MIRROR") or apt_setting(
        "apt-get", "indextargets", "--format", "$(REPO_URI)", "Origin: Debian", "Label: Debian")[0]
    proxy = apt_setting("apt-config", "dump", "--format", "%v%n", "Acquire::http::Proxy")[:1]
    subprocess.run(["unshare", "--mount", "debootstrap", "--variant=minbase", "bookworm", root,
                    mirror], check=True, stdout=subprocess.DEVNULL,
                   env={**os.environ, **{"http_proxy": each for each in proxy}})
    for each in proxy:
        (root / "etc/apt/apt.conf.d/proxy").write_text(f'Acquire::http::Proxy "{each}";\n')
    shutil.copy("/etc/hosts", root / "etc/hosts")
    no_services = root / "usr/sbin/policy-rc.d"
    no_services.write_text("#!/bin/sh\nexit 101\n")
    no_services.chmod(0o755)
    yield root
    shutil.rmtree(root)


def test_a_fresh_debian(runner, server, debian):
    def inside(script):
        print(f"\n$ {script}", flush=True)
        subprocess.run(["unshare", "--mount", "--pid", "--kill-child", "sh", "-c", ENTER, debian,
                        script], check=True)

    site = server.site().fill(10)
    shutil.copy(build_package(runner, clone(runner, runner.folder / "clone")), debian / "tmp")
    inside("apt-get -qq update")
    inside("apt-get -qq install --no-install-recommends /tmp/*.deb >/dev/null 2>&1")
    inside("useradd -m auditor; su - auditor -c "
           f"'ringcrawl crawl {site.url()} --resolve {site.name}:127.0.0.1'")
    assert len(Audit(debian / "home/auditor/audit.db").pages()) == 10
    inside("apt-get -qq purge --autoremove ringcrawl >/dev/null")

    clone(runner, debian / "opt/ringcrawl")
    inside("cd /opt/ringcrawl; ./run")
    assert Audit(debian / "opt/ringcrawl/build/demo.db").checks()
    inside("cd /opt/ringcrawl; ./run test")
