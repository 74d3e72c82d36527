"""A server on loopback that stands in for the repositories of the published schemas."""

import hashlib
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from express_meta.catalog import choosing as catalog
from express_meta.catalog import installing, published


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.server.mishaps:
            self.server.mishaps.pop(0)(self)
            return
        content = self.server.files.get(self.path)
        self.send_response(404 if content is None else 200)
        self.send_header("Content-Length", str(len(content or b"")))
        self.end_headers()
        self.wfile.write(content or b"")

    def log_message(self, *_):
        pass


@contextmanager
def mirror(monkeypatch, tls=None):
    """Gives the server. It answers from its `files`, by path, and lists what it was `asked`.

    Each of its `mishaps` is a function that takes one request's handler and answers in its place.
    """
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.files, server.asked, server.mishaps = {}, [], []
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        monkeypatch.setenv(
            "EXPRESS_META_MIRROR", f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        )
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01})
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


def path_of(name):
    (pin,) = (each for each in published.PUBLICATIONS if each.name == name)
    return f"/{pin.repository}/{pin.commit}/{pin.path}"


def publish(server, monkeypatch, name, text):
    """Serves `text` in place of a published schema, and pins it."""
    server.files[path_of(name)] = text.encode()
    checksum = hashlib.sha256(text.encode()).hexdigest()
    pins = tuple(pin._replace(sha256=checksum) if pin.name == name else pin for pin in published.PUBLICATIONS)
    for module in (published, catalog, installing):
        monkeypatch.setattr(module, "PUBLICATIONS", pins)
