"""What a browser sends when the user works a control, and what it then shows."""

from itertools import count

_ids = count()


def send(field, **edits):
    field.set_state({"gesture": {"id": str(next(_ids)), "edits": edits}})


def typed(field, text, box=0):
    send(field, **{f"box{box}": text})


def dragged(field, position, handle=0):
    """On a logarithmic slider the position is log10 of the value."""
    send(field, **{f"handle{handle}": position})


def chosen(field, label):
    send(field, menu=label)


def text_in(field, box=0):
    return field.shown["boxes"][box]["text"]


def option_in(field):
    menu = field.shown["menu"]
    return menu["options"][menu["index"]]
