"""A phone's signal as a relay on loopback. Unlike the browser's offline switch, it holds for the service worker."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Signal(socketserver.ThreadingTCPServer):
    daemon_threads = True
    is_up = True
    bytes_received = 0
    replies_to_drop = 0
    """The replies to so many cases are lost, and the signal with them."""


class Relay(socketserver.BaseRequestHandler):
    def handle(self):
        self.is_case = False
        with socket.create_connection(self.server.site) as site, suppress(OSError):
            threading.Thread(target=self.forward, args=[site], daemon=True).start()
            while reply := site.recv(65536):
                if self.is_case and self.server.replies_to_drop:
                    self.server.replies_to_drop -= 1
                    self.server.is_up = False
                    return
                self.server.bytes_received += len(reply)
                self.request.sendall(reply)

    def forward(self, site):
        with suppress(OSError):
            while (request := self.request.recv(65536)) and self.server.is_up:
                self.is_case |= request.startswith(b"POST /outbox/")
                site.sendall(request)
            site.shutdown(socket.SHUT_RDWR)


@contextmanager
def signal_to(site_url):
    with Signal(("127.0.0.1", 0), Relay) as server:
        server.site = ("127.0.0.1", urlsplit(site_url).port)
        server.url = f"http://localhost:{server.server_address[1]}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
