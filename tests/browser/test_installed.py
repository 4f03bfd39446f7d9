"""Hazardlab installed outside the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.serving import ROOT, headline, serve

pytestmark = pytest.mark.thorough

SHIPPED = ("app.py", "core", "ui", "pages", "data", ".streamlit")


def run(*command, folder):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository that holds the working tree."""
    folder = tmp_path_factory.mktemp("source")
    for name in (*SHIPPED, "pyproject.toml", "requirements.txt", "README.md"):
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for words in (("init",), ("add", "."), (*identity, "commit", "-m", "Test")):
        run("git", *words, folder=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, folder=source)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module", params=["wheel", "git"])
def scripts(request, source, wheel, tmp_path_factory):
    """The scripts folder of a new environment that borrows only this one's libraries."""
    home = tmp_path_factory.mktemp("environment")
    venv.create(home)
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    python = Path(paths["scripts"]) / Path(sys.executable).name
    # A path in a .pth file is not searched for further ones, so the checkout stays out of sight.
    (Path(paths["purelib"]) / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    target = wheel if request.param == "wheel" else f"git+{source.as_uri()}"
    offline = ("--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed")
    run(python, "-m", "pip", "install", *offline, target, folder=home)
    return python.parent


def test_the_wheel_holds_every_file_and_only_our_package(source, wheel):
    names = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    tracked = run("git", "ls-files", *SHIPPED, folder=source).split()
    assert names == {f"hazardlab/{name}" for name in tracked}


def test_the_library_imports_without_the_dashboard(scripts, tmp_path):
    (tmp_path / "core.py").write_text("raise SystemExit('the wrong core')")
    program = (
        "import sys, hazardlab.core as h\n"
        "print(h.fit(h.Sample.from_times([1, 2, 6]), 'exponential').parameters['scale'])\n"
        "print(h.__file__.startswith(sys.prefix), {'streamlit', 'plotly'} & set(sys.modules))"
    )
    scale, rest = run(
        scripts / Path(sys.executable).name, "-c", program, folder=tmp_path
    ).splitlines()
    assert (float(scale), rest) == (pytest.approx(3), "True set()")


def test_the_command_starts_the_dashboard_on_a_deep_link(scripts, chromium, tmp_path):
    with serve([scripts / "hazardlab"], tmp_path) as address, chromium.new_context() as context:
        page = context.new_page()
        page.goto(f"{address}/intervals")
        expect(headline(page)).to_contain_text("10% fail by 6,410 hours")
        expect(page.get_by_test_id("stSidebar")).to_contain_text("Pumps in the field")
