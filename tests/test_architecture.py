"""Imports point down only, and never in a circle."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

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
        ("ui.charts", ("streamlit", "ui.analyses", "ui.panels")),
        ("ui.analyses", ("streamlit", "ui.panels")),
        ("ui.report", ("streamlit", "ui.panels")),
        ("ui", ("pages",)),
    ],
)
def test_imports_point_down(layer, barred):
    inside = {name: used for name, used in IMPORTS.items() if name.startswith(layer)}
    assert inside
    assert {
        name: other for name, used in inside.items() for other in used if other.startswith(barred)
    } == {}


def test_no_import_cycles():
    own = {name: used & FILES.keys() for name, used in IMPORTS.items()}
    assert "core.sample" in own["core.batch"]
    assert len(list(TopologicalSorter(own).static_order())) == len(FILES)


def test_core_reaches_itself_only_by_relative_imports():
    """It is `core` in the app and `hazardlab.core` in a notebook."""
    texts = [path.read_text("utf-8") for name, path in FILES.items() if name.startswith("core")]
    assert not [text for text in texts if "from core" in text or "import core" in text]
