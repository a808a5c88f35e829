from fisat_widgets.panels.shell.frame import Frame
from fisat_widgets.warning import REMEDIES, stop

NO_UNIT = stop("no_unit", "Lengths <b>have</b> no unit. Choose one.", "unit")


def test_a_stop_has_a_button_to_its_remedy():
    frame, asked = Frame(print, print), []
    frame.show_stops([NO_UNIT, NO_UNIT], asked.append)
    ((text, button),) = (row.children for row in frame.stops.children)
    button.click()
    assert (button.description, asked) == (REMEDIES["unit"], ["unit"])
    assert "&lt;b&gt;have" in text.value


def test_a_stop_has_no_button_where_there_is_nowhere_to_go():
    frame = Frame(print, print)
    frame.show_stops([NO_UNIT], None)
    assert [len(row.children) for row in frame.stops.children] == [1]
    frame.show_stops([], None)
    assert not frame.stops.children
