"""The servers that the workloads crawl."""
import resource
import socket
from contextlib import contextmanager

from .jobs import Job
from .setting import wait_for

# Inside the namespace we are root, and there may be no other user.
NGINX = """
{modules}
user root root;
daemon off;
master_process off;
pid nginx.pid;
events {{ worker_connections 16000; }}
http {{
    types {{ text/html html htm; text/plain txt; text/css css; text/javascript js; }}
    default_type application/octet-stream;
    access_log off;
    log_not_found off;
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
    uwsgi_temp_path tmp; scgi_temp_path tmp;
    sendfile on;
    keepalive_requests 10000000;
    {body}
}}
"""


def is_listening(host, port):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


@contextmanager
def serving(setting, command, port, host="127.0.0.1"):
    with Job(setting, command) as server:
        wait_for(lambda: is_listening(host, port), "listening", server, timeout_s=30)
        yield server


@contextmanager
def nginx(setting, body, port, host="127.0.0.1", modules=()):
    """The body must listen at that address. A log that it asks for starts empty."""
    loads = "".join(f"load_module /usr/lib/nginx/modules/{name}.so;" for name in modules)
    config = setting.write_lines("nginx.conf", [NGINX.format(modules=loads, body=body)])
    (setting.folder / "access.log").write_text("")
    command = ["nginx", "-p", setting.folder, "-e", "stderr", "-c", config]
    with serving(setting, command, port, host) as server:
        # Only the server's limit is raised: a crawler has to see to its own.
        most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (most_files, most_files))
        yield server


def take_log(setting):
    """Returns the fields of each line of nginx's log, and empties it."""
    log = setting.folder / "access.log"
    lines = log.read_text(errors="replace").splitlines()
    log.write_text("")
    return [line.split("\t") for line in lines]
