"""Reading a report back, as a person and as a program would."""

from collections import Counter
from html.parser import HTMLParser

import fisat_widgets as fw


class Page(HTMLParser):
    """`first` and `words` are the text of page one and of all. `marked` holds the data- marks.

    `figures` counts those of each part, and `rows` holds the cells of each estimate, by its symbol.
    """

    def __init__(self, subject, folder, **about):
        super().__init__()
        self.tags, self.addresses, self.marked, self._texts = set(), [], [], [""]
        self.figures, self.rows, self._cells = Counter(), {}, None
        path = fw.write_report(subject, folder / "report.html", **about)
        self.feed(path.read_text(encoding="utf-8"))
        self.text = "".join(self._texts)
        self.parts = [" ".join(each.split()) for each in self._texts]
        self.first, self.words = self.parts[0], " ".join(self.parts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]
        if "new-page" in dict(attributes).get("class", ""):
            self._texts.append("")
        if marks := {n[5:]: value for n, value in attributes if n.startswith("data-")}:
            self.marked.append(marks)
        self.figures[len(self._texts) - 1] += tag == "figure"
        if "estimate" in marks:
            self._cells = self.rows[marks["estimate"]] = []
        self._texts[-1] += " "

    def handle_endtag(self, tag):
        if tag == "tr":
            self._cells = None

    def handle_data(self, text):
        if self.lasttag not in ("style", "title"):
            self._texts[-1] += text
        if self._cells is not None:
            self._cells.append(text)

    @property
    def numbers(self):
        """By symbol; None for one that is withheld."""
        rows = (each for each in self.marked if "estimate" in each)
        return {each["estimate"]: float(each["value"]) if each["value"] else None for each in rows}

    @property
    def warnings(self):
        return [(each["level"], each["code"]) for each in self.marked if "code" in each]
