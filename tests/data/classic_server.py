"""A stand-in on the loopback address for the server of the classic data."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


@contextmanager
def serving(folder):
    """Give the address of a folder, and the list of the paths that are asked for."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            """The folder is flat, and has the lists of names under the names that we give them."""
            prefix = "names_" * path.startswith("/ropensci/rfishbase/")
            self.name = f"/{prefix}{path.rpartition('/')[2]}"
            return super().translate_path(self.name)

        def log_request(self, *_):
            asked.append(self.name)

        def log_error(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", asked
        finally:
            server.shutdown()
