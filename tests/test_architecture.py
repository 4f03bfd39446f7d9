"""Imports point down only, and never in a circle."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from ui.catalogue import TOPICS

ROOT = Path(__file__).resolve().parent.parent


def imports(path):
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            inner = [f"{module}.{alias.name}" for alias in node.names]
            yield from (name if name in FILES else module for name in inner)


FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("core", "ui", "pages")
    for path in (ROOT / folder).rglob("*.py")
}
IMPORTS = {name: set(imports(path)) for name, path in FILES.items()}


@pytest.mark.parametrize(
    ("layer", "barred"),
    [
        ("core", ("streamlit", "plotly", "ui", "pages")),
        ("ui.results", ("ui.charts", "ui.settings", "ui.state", "ui.widgets", "ui.topics")),
        ("ui.charts", ("ui.state", "ui.widgets", "ui.topics")),
        ("ui.settings", ("ui.state", "ui.widgets", "ui.topics")),
        ("ui.findings", ("ui.state", "ui.widgets", "ui.topics")),
        ("ui.state", ("ui.widgets", "ui.topics")),
        ("ui.report", ("ui.widgets", "ui.topics")),
        ("ui.commands", ("ui.widgets", "ui.topics")),
        ("ui.widgets", ("ui.topics",)),
        ("ui", ("pages",)),
    ],
)
def test_imports_point_down(layer, barred):
    inside = {name: used for name, used in IMPORTS.items() if name.startswith(layer)}
    assert inside
    assert {
        name: other for name, used in inside.items() for other in used if other.startswith(barred)
    } == {}


@pytest.mark.parametrize("topic", TOPICS)
def test_a_topic_imports_no_other_and_uses_the_usual_file_names(topic):
    own = {
        name: used
        for name, used in IMPORTS.items()
        if name.split(".")[:3] == ["ui", "topics", topic]
    }
    reached = {other.split(".")[2] for used in own.values() for other in used if "topics" in other}
    assert reached <= {topic, "topic"}
    parts = {part for name in own for part in name.split(".")[3:4]}
    assert {"settings", "widgets"} <= parts <= {"settings", "findings", "charts", "widgets", "verb"}


def test_every_page_and_topic_is_in_the_one_list():
    folders = {path.parent.name for path in (ROOT / "ui/topics").glob("*/__init__.py")}
    assert folders == {path.stem for path in (ROOT / "pages").glob("*.py")} == TOPICS.keys()


def test_only_widgets_load_streamlit():
    drawing = {
        name for name in FILES if "widgets" in name or name.startswith(("pages", "ui.shell"))
    }
    serving = {"ui.commands.dashboard", "ui.commands.front_page", "ui.commands.server"}
    others = {name: IMPORTS[name] for name in FILES.keys() - drawing - serving}
    loading = [
        name
        for name, used in others.items()
        if used & drawing or any("streamlit" in u for u in used)
    ]
    assert others and not loading


def test_a_class_name_has_one_meaning():
    trees = (ast.parse(path.read_text("utf-8")) for path in FILES.values())
    names = Counter(
        node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == ["Settings"]


def test_no_import_cycles():
    own = {name: used & FILES.keys() for name, used in IMPORTS.items()}
    assert "core.sample" in own["core.batch"]
    assert len(list(TopologicalSorter(own).static_order())) == len(FILES)


def test_core_reaches_itself_only_by_relative_imports():
    """It is `core` in the app and `hazardlab.core` in a notebook."""
    texts = [path.read_text("utf-8") for name, path in FILES.items() if name.startswith("core")]
    assert not [text for text in texts if "from core" in text or "import core" in text]
