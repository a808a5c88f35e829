"""The course's own styles, which travel with its widgets so that JupyterLab has them too."""

from importlib.resources import files

from fisat_widgets.charts import bare


def course_style() -> bare.HTML:
    css = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return bare.HTML(f"<style>{css}</style>", _dom_classes=["fw-course-style"])
