"""Each way of installing, into a clean environment outside the checkout: pytest -m install"""

import json
import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from playwright.sync_api import expect

import fisat_widgets as fw
from tests.browser.driver import App, chromium, free_port, running
from tests.reference import shared_path

pytestmark = pytest.mark.install

CHECKOUT = Path(__file__).resolve().parents[2]
# What repo2docker has installed before it reads binder/, from its lock file for Python 3.11.
ON_BINDER = [
    "ipykernel==7.0.1",
    "ipywidgets==8.1.7",
    "jupyter_client==8.6.3",
    "jupyter_server==2.17.0",
    "jupyterhub==5.4.0",
    "jupyterlab==4.4.9",
    "notebook==7.4.7",
    "tornado==6.5.2",
]


class Environment:
    def __init__(self, folder):
        venv.create(folder / "env", with_pip=True)
        self.folder = folder
        self.bin = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        path = os.pathsep.join([str(self.bin), os.environ["PATH"]])
        self.variables = os.environ | {"PATH": path, "PYTHONPATH": ""}

    def run(self, program, *arguments, cwd=None):
        command = [self.bin / program, *arguments]
        options = {"cwd": cwd or self.folder, "env": self.variables, "encoding": "utf-8"}
        return subprocess.run(command, stdout=subprocess.PIPE, check=True, **options).stdout

    def serve(self, program, *arguments, cwd=None):
        port = free_port()
        command = [self.bin / program, *arguments, "--no-browser", "--port", str(port)]
        return running(command, port, cwd=cwd or self.folder, env=self.variables)


def use_the_app(address):
    with chromium() as browser:
        app = App(browser).open(address, ready=".fw-chart .curve")
        app.type("k", 1.25)
        expect(app.strip("K")).to_contain_text("1.25")
        expect(app.page.locator(".fw-saved")).to_contain_text("saved")
        app.page.reload(wait_until="commit")
        expect(app.strip("K")).to_contain_text("1.25")
        expect(app.page.locator(".fw-lost")).to_have_count(0)
        course = app.page.get_by_role("link", name="Open the course")
        app.open(course.evaluate("link => link.href"), ready="h1")
        app.page.locator("#rendered_cells a", has_text="Why assess").first.click()
        app.page.locator(".fw-chart .curve").first.wait_for()
        assert not app.problems


def check_types(environment):
    script = """import fisat_widgets as fw
curve = fw.catch_curve(fw.example().data, fw.Growth(19.5, 0.9))
reveal_type(curve)
reveal_type(curve.z)
fw.assess(curve)
fw.no_such_name
"""
    python = environment.bin / "python"
    command = [sys.executable, "-m", "mypy", f"--python-executable={python}", "-c", script]
    options = {"cwd": environment.folder, "env": environment.variables, "encoding": "utf-8"}
    said = subprocess.run(command, stdout=subprocess.PIPE, check=False, **options).stdout
    assert re.search(r'3: note: Revealed type is "fisat_widgets\.[\w.]+\.CatchCurve"', said), said
    assert re.search(r'4: note: Revealed type is "(builtins\.)?float"', said)
    assert re.findall(r":(\d+): error: .*\[(.*)\]", said) == [
        ("5", "arg-type"),
        ("6", "attr-defined"),
    ]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_assesses_and_serves(source, tmp_path):
    environment, package = Environment(tmp_path), f"git+{CHECKOUT.as_uri()}"
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "-o", tmp_path, CHECKOUT], check=True)
        (package,) = tmp_path.glob("*.whl")
    environment.run("pip", "install", "--quiet", package)
    stock = fw.example()
    stock.to_frame().to_csv(tmp_path / "lengths.csv", index=False)
    printed = environment.run(
        "fisat-widgets", "assess", "lengths.csv", "--temperature=28", "--json"
    )
    assert json.loads(printed)["z"] == pytest.approx(stock.z, rel=0.2)
    check_types(environment)
    environment.run("fisat-widgets", "notebooks", "course")
    assert (tmp_path / "course" / "index.ipynb").is_file()
    with environment.serve("fisat-widgets") as address:
        use_the_app(address)


def test_the_lowest_versions_that_are_allowed_pass_the_tests_and_serve(tmp_path):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = [
        f"{needed.name}=={bound.version}"
        for needed in map(Requirement, project["dependencies"])
        for bound in needed.specifier
        if bound.operator == ">="
    ]
    assert len(lowest) == len(project["dependencies"]), "each dependency needs a lowest version"
    environment = Environment(tmp_path)
    environment.run("pip", "install", "--quiet", "--prefer-binary", *lowest, f"{CHECKOUT}[test]")
    parts = ("data", "methods", "assessment", "charts", "stock", "panels", "app")
    tests = [f"tests/{part}" for part in parts]
    command = [environment.bin / "pytest", "-q", "--tb=short", *tests]
    subprocess.run(command, cwd=CHECKOUT, env=environment.variables, check=True)
    with environment.serve("fisat-widgets") as address:
        use_the_app(address)


def test_binders_steps_give_an_app_under_a_url_prefix(tmp_path):
    environment, clone = Environment(tmp_path), tmp_path / "clone"
    environment.variables["FISAT_WIDGETS_DATA"] = str(shared_path("rda"))
    subprocess.run(["git", "clone", "--quiet", CHECKOUT, clone], check=True)
    environment.run("pip", "install", "--quiet", *ON_BINDER)
    environment.run("pip", "install", "--quiet", "-r", "binder/requirements.txt", cwd=clone)
    subprocess.run(["bash", "binder/postBuild"], cwd=clone, env=environment.variables, check=True)
    environment.run("pip", "check")
    assert set(ON_BINDER) <= set(environment.run("pip", "freeze").split())
    options = [
        "--ip=127.0.0.1",
        "--allow-root",
        "--ServerApp.base_url=/user/guest/",
        "--IdentityProvider.token=abc",
    ]
    with environment.serve("jupyter-lab", *options, cwd=clone) as address:
        use_the_app(f"{address}user/guest/voila/render/notebooks/workbench.ipynb?token=abc")
