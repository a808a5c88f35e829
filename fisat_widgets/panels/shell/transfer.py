"""Files to and from the browser."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets

from fisat_widgets.charts import bare
from fisat_widgets.data.kinds import looks_like_project
from fisat_widgets.panels.shell.jobs import explain

# Makes a file when it is asked for: its name and its content.
FileMaker = Callable[[], tuple[str, bytes]]
# Is given the content and the name of a file.
FileTaker = Callable[[bytes, str], Any]

_project_takers: dict[ipywidgets.Box, FileTaker] = {}


class Download(bare.Bare, anywidget.AnyWidget):
    """A button that saves one file, or a menu that offers several."""

    _esm = Path(__file__).with_name("download.js").read_text(encoding="utf-8")
    label = traitlets.Unicode().tag(sync=True)
    options = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def __init__(self, label: str, files: Mapping[str, FileMaker]) -> None:
        super().__init__(label=label, options=list(files))
        self.files = files
        self.on_msg(self._answer)

    def offer(self, files: Mapping[str, FileMaker]) -> None:
        self.files, self.options = files, list(files)

    def _answer(self, _widget: Any, request: dict[str, Any], _buffers: Any) -> None:
        try:
            name, content = self.files[request["option"]]()
        except Exception as error:
            self.send({"view": request["view"], "error": explain(error)})
        else:
            self.send({"view": request["view"], "name": name}, [content])


def accept_projects(owner: ipywidgets.Box, on_project: FileTaker) -> None:
    """A project given to any upload button inside `owner` goes to `on_project`.

    Of two owners, one inside the other, the one that asked first gets it.
    """
    for closed in [each for each in _project_takers if each.comm is None]:
        del _project_takers[closed]
    _project_takers[owner] = on_project


def _holds(parent: ipywidgets.Widget, widget: ipywidgets.Widget) -> bool:
    return parent is widget or any(_holds(each, widget) for each in getattr(parent, "children", ()))


def upload_button(label: str, on_file: FileTaker) -> ipywidgets.FileUpload:
    """Calls `on_file` for each file chosen, unless it is a project: see `accept_projects`."""
    button = ipywidgets.FileUpload(description=label, tooltip=label, _dom_classes=["fw-upload"])

    def chosen(change: Any) -> None:
        if change.new:
            file = change.new[0]
            # Otherwise choosing the same file again, once mended, would fire nothing.
            button.value = ()
            content = bytes(file.content)
            owners = _project_takers.items() if looks_like_project(content) else ()
            take = next((take for owner, take in owners if _holds(owner, button)), on_file)
            take(content, file.name)

    button.observe(chosen, "value")
    return button
