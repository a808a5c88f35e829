import fisat_widgets as fw
from fisat_widgets.app.report.contents import chapter_of
from fisat_widgets.warning import has_code
from tests.app.walk import Walk

LINKED = [
    ("Data", "Prepare"),
    ("Growth", "Increments"),
    ("Mortality", "Catch curve"),
    ("Mortality", "Natural M"),
    ("Mortality", "Mean size"),
    ("Selection", "Capture"),
]


def test_the_estimates_stay_consistent_whatever_the_user_does(caplog):
    data = fw.example().data
    data_sets = [data, fw.pool_samples(data, "all").replace(unit=None, name="Simulated, pooled")]
    walk, states = Walk(2, data_sets, LINKED), set()
    for _ in range(40):
        try:
            walk.step()
        except Exception as error:
            error.add_note("\n".join(walk.steps))
            raise
        states.add(tuple(walk.numbers().values()))
    assert len(states) > 3
    assert "Unexpected error" not in caplog.text


def test_a_stand_in_for_m_is_not_reported_and_gives_way_once_there_is_an_m():
    stock = fw.Stock(fw.example().data, growth=fw.Growth(19.5, 0.9))
    bench = fw.Workbench(stock)

    def reported():
        bench.show("Report", "Report")
        return chapter_of(stock)

    bench.show("Yield", "Relative yield")
    assert reported().step("yield") is None and not reported().further
    bench.show("Mortality", "Natural M")
    stock.m = 1.35
    assert "M/K: 1.5." in reported().settings["Relative yield per recruit"]
    assert not has_code(reported().assessment.warnings, "stand_in_value")
