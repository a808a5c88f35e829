"""The hundred scripts that a page is sure to ask for, served end to end in three answers.

They are webpack's chunks, read unchanged from the installed packages. A chunk only announces its
modules, and webpack does not ask for one that has done so. Whatever is missed here, in another
version of a package, is fetched in the usual way.
"""

import hashlib
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from tornado.web import RequestHandler

EXTENSIONS = ("@jupyter-widgets/jupyterlab-manager", "anywidget", "bqplot", "bqscales")
_CHUNK = re.compile(rb'(/\*[^*]*\*/\s*)?("use strict";\s*)?\(\w+[.\["]+(web|rs)packChunk')
_ASKED_FOR = re.compile(rb"\.e\((\d+)\)")


class _Script(RequestHandler):
    def initialize(self, content: bytes) -> None:
        self._content = content

    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        # The address changes with the content.
        self.set_header("Cache-Control", "max-age=31536000, immutable")
        self.write(self._content)

    def compute_etag(self) -> None:
        return None


class JoinedScripts:
    """addresses: of "voila", "widgets" and "maths". routes: Tornado's, for the same."""

    def __init__(self, voila_folders: Sequence[str], extension_folders: Sequence[str]) -> None:
        voila = _asked_for(_read(_first("voila.js", voila_folders)), voila_folders)
        typesetter = [each for each in voila if b"mathjax-extension:plugin" in each]
        statics = (at for name in EXTENSIONS for at in _first(f"{name}/static", extension_folders))
        groups = {
            "voila": voila,
            "maths": _asked_for(typesetter, voila_folders),
            "widgets": _read(file for static in statics for file in sorted(static.glob("*.js"))),
        }
        self.addresses: dict[str, str] = {}
        self.routes = []
        for name, scripts in groups.items():
            content = _joined(scripts)
            address = f"/voila/joined/{name}.{hashlib.sha256(content).hexdigest()[:16]}.js"
            self.addresses[name] = address
            self.routes.append((re.escape(address), _Script, {"content": content}))


def _first(name: str, folders: Sequence[str]) -> list[Path]:
    return [path for folder in folders if (path := Path(folder, name)).exists()][:1]


def _read(files: Iterable[Path]) -> list[bytes]:
    return [file.read_bytes() for file in files]


def _asked_for(scripts: list[bytes], folders: Sequence[str]) -> list[bytes]:
    numbers = sorted({int(number) for each in scripts for number in _ASKED_FOR.findall(each)})
    return _read(file for number in numbers for file in _first(f"{number}.voila.js", folders))


def _joined(scripts: list[bytes]) -> bytes:
    """Each in a function, so that its "use strict" holds for it alone."""
    return b"".join(
        b"(function(){%b\n}).call(self);\n" % each for each in scripts if _CHUNK.match(each)
    )
