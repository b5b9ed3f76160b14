"""Stands between a worker and its dispatcher, so that a test can part them without privileges."""
import contextlib
import socket
import tempfile
import threading


def _address(endpoint):
    path = endpoint.removeprefix("ipc://")
    return "\0" + path[1:] if path.startswith("@") else path


class Relay:
    """Workers connect to `endpoint`; `target` is the dispatcher's. While the relay is cut, it holds
    back bytes and closes alike, as a network partition does."""

    def __init__(self, target):
        self.target = target
        self._folder = tempfile.TemporaryDirectory()  # A socket's path must be short.
        self.endpoint = f"ipc://{self._folder.name}/relay"
        self._whole = threading.Event()
        self._whole.set()
        self._listener = socket.create_server(_address(self.endpoint), family=socket.AF_UNIX)
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self._whole.clear()

    def heal(self):
        self._whole.set()

    def close(self):
        self.heal()
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self._folder.cleanup()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                threading.Thread(target=self._join, args=(near,), daemon=True).start()

    def _join(self, near):
        with near, socket.socket(socket.AF_UNIX) as far, contextlib.suppress(OSError):
            self._whole.wait()
            far.connect(_address(self.target))
            back = threading.Thread(target=self._copy, args=(far, near), daemon=True)
            back.start()
            self._copy(near, far)
            back.join()

    def _copy(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                self._whole.wait()
                sink.sendall(data)
        self._whole.wait()
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
