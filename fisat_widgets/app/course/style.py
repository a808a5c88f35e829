"""The course's own styles, which travel with its widgets so that JupyterLab has them too."""

from importlib.resources import files

import ipywidgets


def course_style() -> ipywidgets.HTML:
    css = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return ipywidgets.HTML(f"<style>{css}</style>", layout={"display": "none"})
