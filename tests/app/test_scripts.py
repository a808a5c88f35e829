from fisat_widgets.app.scripts import JoinedScripts


def chunk(number, body=""):
    return (
        f'"use strict";(self.webpackChunk_x=self.webpackChunk_x||[]).push([[{number}],{{{body}}}]);'
    )


def joined(folder):
    scripts = JoinedScripts([str(folder / "absent"), str(folder)], [str(folder)])
    texts = (route[2]["content"].decode() for route in scripts.routes)
    return dict(zip(scripts.addresses, texts, strict=True)), scripts.addresses


def test_only_the_chunks_that_a_page_asks_for_are_joined_and_a_change_moves_the_address(tmp_path):
    (tmp_path / "bqplot/static").mkdir(parents=True)
    files = {
        "voila.js": "x.e(1), x.e(2), x.e(77)",
        "1.voila.js": chunk(1),
        "2.voila.js": chunk(2, "id: 'mathjax-extension:plugin', load: () => n.e(3)"),
        "3.voila.js": chunk(3),
        "4.voila.js": chunk(4),
        "bqplot/static/5.js": "/*! Licence */\n" + chunk(5),
        "bqplot/static/remoteEntry.js": f"var runs = at_once(); {chunk(6)}",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    texts, addresses = joined(tmp_path)
    held = {group: [name for name in files if files[name] in texts[group]] for group in texts}
    assert held == {
        "voila": ["1.voila.js", "2.voila.js"],
        "maths": ["3.voila.js"],
        "widgets": ["bqplot/static/5.js"],
    }

    (tmp_path / "3.voila.js").write_text(chunk(3, "newer: 1"))
    moved = [group for group, address in joined(tmp_path)[1].items() if address != addresses[group]]
    assert moved == ["maths"]


def test_packages_laid_out_in_another_way_are_left_to_load_themselves(tmp_path):
    assert set(joined(tmp_path)[0].values()) == {""}
