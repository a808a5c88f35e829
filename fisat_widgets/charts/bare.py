"""ipywidgets' controls without a `Layout` and a `Style`, for the parts that our style sheet shapes.

Those two are widgets themselves, and would be over half of what a page has to make, send and draw.
A widget that the user is given, such as a panel, keeps them.
"""

import ipywidgets


class Bare:
    layout = style = None


class Box(Bare, ipywidgets.Box): ...


class VBox(Bare, ipywidgets.VBox): ...


class HTML(Bare, ipywidgets.HTML): ...


class Text(Bare, ipywidgets.Text): ...


class Button(Bare, ipywidgets.Button): ...


class ToggleButton(Bare, ipywidgets.ToggleButton): ...


class Dropdown(Bare, ipywidgets.Dropdown): ...


class FloatProgress(Bare, ipywidgets.FloatProgress): ...
