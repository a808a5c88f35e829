"""Reading a report back, as a person and as a program would."""

from html.parser import HTMLParser

import fisat_widgets as fw


class Page(HTMLParser):
    """`first` and `words` are the text of page one and of all. `marked` holds the data- marks."""

    def __init__(self, subject, folder, **about):
        super().__init__()
        self.tags, self.addresses, self.marked, self._texts = set(), [], [], [""]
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
        self._texts[-1] += " "

    def handle_data(self, text):
        if self.lasttag not in ("style", "title"):
            self._texts[-1] += text

    @property
    def numbers(self):
        """By symbol; None for one that is withheld."""
        rows = (each for each in self.marked if "estimate" in each)
        return {each["estimate"]: float(each["value"]) if each["value"] else None for each in rows}

    @property
    def warnings(self):
        return [(each["level"], each["code"]) for each in self.marked if "code" in each]
