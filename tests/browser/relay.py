"""A network between the browser and a server on loopback, which a test can break."""

import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self, server_port):
        self._server = ("127.0.0.1", server_port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self._ends, self._is_up = [], True
        threading.Thread(target=self._accept, daemon=True).start()

    def drop(self):
        """Lose whatever is sent, and close nothing, as when the wireless goes."""
        self._is_up = False

    def restore(self):
        """Only new connections work."""
        ends, self._ends = self._ends, []
        _shut(*ends)
        self._is_up = True

    def close(self):
        _shut(self._listener, *self._ends)

    def _accept(self):
        with suppress(OSError):
            while True:
                pair = self._listener.accept()[0], socket.create_connection(self._server)
                self._ends += pair
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, target):
        with suppress(OSError):
            while chunk := source.recv(2**16):
                if self._is_up:
                    target.sendall(chunk)
        _shut(source, target)


def _shut(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
        each.close()
