"""The manual as a site that needs no connection: sphinx-build -W docs build/manual"""

import re
from importlib import import_module
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import fisat_widgets as fw
from fisat_widgets import surface

project = html_title = "fisat-widgets"
version = release = fw.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_show_copyright, html_math_renderer = "furo", False, "mathml"
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
default_role, smartquotes, add_module_names = "literal", False, False
autodoc_member_order, maximum_signature_line_length = "bysource", 88
# A panel's hooks are not public, and arguments that are explained together stay together.
autodoc_inherit_docstrings = napoleon_use_param = False
python_use_unqualified_type_names = True

_REFERENCE = Path(__file__).with_name("reference")
_RULES = "=-"
_FIELD = re.compile(r"[a-z_0-9]+(, [a-z_0-9]+)*: ")


def setup(app):
    # Browsers typeset MathML themselves, so no script or font has to be fetched.
    app.add_html_math_renderer("mathml", (mathml("inline"), None), (mathml("block"), None))
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_navigation)
    app.connect("autodoc-process-docstring", list_fields, priority=100)


def mathml(display):
    def visit(writer, node):
        writer.body.append(convert(node.astext(), display=display))
        raise nodes.SkipNode

    return visit


def add_navigation(_app, page, source):
    """The side bar follows the front page's headings and links, so that page is plain Markdown."""
    if page != "index":
        return
    sections = {
        section.partition("\n")[0]: re.findall(r"\]\(([\w/-]+)\.md\)", section)
        for section in source[0].split("\n## ")[1:]
    }
    sections["Reference"] = [f"reference/{area}" for area in names_by_area()]
    for caption, pages in sections.items():
        listed = "\n".join(pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{listed}\n```\n"


def names_by_area():
    areas = {area: [] for area in ("data", *surface.AREAS, "app")}
    for name, home in surface.homes().items():
        areas[next((part for part in home.split(".") if part in areas), "app")].append(name)
    return areas


def write_reference(_app):
    _REFERENCE.mkdir(exist_ok=True)
    titles = {"vpa": "VPA", "yields": "Yield", "app": "Stock, workbench and files"}
    for area, names in names_by_area().items():
        package = area if area in ("data", "assessment", "app") else f"methods.{area}"
        parts = [heading(titles.get(area, area.replace("_", " ").capitalize()), 0)]
        parts.append(import_module(f"fisat_widgets.{package}").__doc__)
        for kind in ("Functions", "Classes", "Results", "Panels"):
            if found := sorted(name for name in names if kind_of(name) == kind):
                parts += [heading(kind, 1), *(directive(name, kind) for name in found)]
        (_REFERENCE / f"{area}.rst").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


def heading(text, level):
    return f"{text}\n{_RULES[level] * len(text)}"


def kind_of(name):
    found = getattr(fw, name)
    if not isinstance(found, type):
        return "Functions"
    if name.endswith("Panel"):
        return "Panels"
    return "Results" if issubclass(found, fw.Result) else "Classes"


def directive(name, kind):
    if kind == "Functions":
        return f".. autofunction:: fisat_widgets.{name}"
    # Only methods make a result, so its arguments are not shown.
    is_result = kind == "Results"
    text = f".. autoclass:: fisat_widgets.{name}{'()' * is_result}\n   :members:"
    if is_result:
        shared = [each for each in dir(fw.Result) if name != "Result" and each[0] != "_"]
        text += f"\n   :undoc-members:\n   :exclude-members: {', '.join(['title', *shared])}"
    return text


def list_fields(_app, _what, _name, _object, _options, lines):
    """A result's docstring explains its fields in lines such as "z: total mortality"."""
    in_list = False
    for number, line in enumerate(lines):
        starts = _FIELD.match(line) and (in_list or not lines[number - 1].strip())
        in_list = bool(starts) or (in_list and line.startswith(" "))
        if starts:
            lines[number] = f":{line}"
