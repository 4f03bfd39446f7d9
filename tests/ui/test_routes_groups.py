"""The Groups page, its verb, Python and the report give one comparison."""

from dataclasses import asdict

import pytest

import core
from core.examples import FOLDER
from core.phrases import p_text
from core.project import Project
from core.reading import Source
from tests.commandline import hazardlab_json
from tests.ui.driving import open_page, page_tables, page_text
from tests.ui.test_routes import by_report, warnings_on

# Three groups: one with few failures, one with none, and a row that overlaps the others.
AWKWARD = (
    "lower,upper,group 3,3,a 5,5,a 6,6,a 8,8,a 9,9,a 12,12,a 4,10,a 20,20,b 31,31,b 44,44,b 50,,b "
    "30,,c 30,,c 35,,c"
)


@pytest.mark.parametrize(
    ("text", "model", "seed", "warned"),
    [
        ((FOLDER / "pumps.csv").read_text(), "auto", 1, 0),
        (AWKWARD.replace(" ", "\n"), "weibull", 7, 2),
    ],
    ids=["pumps", "awkward"],
)
def test_comparisons_of_groups_agree(text, model, seed, warned, tmp_path):
    (file := tmp_path / "t.csv").write_text(text)
    settings = {"fit": {"model": model, "seed": seed, "level": 90}, "groups": {}}
    project = Project(Source.from_path(file), settings=settings)
    python = core.compare_groups(core.read_sample(file), model, level=0.9, seed=seed)
    verb = hazardlab_json("groups", file, f"--model={model}", f"--seed={seed}", "--level=0.9")
    report, reported = by_report(project, "Groups", tmp_path)
    app = open_page("groups", project)

    assert warnings_on(app) == verb["warnings"] == list(python.warnings) == reported
    assert len(reported) == warned and set(python.notes) <= set(verb["notes"])
    verdict = python.verdict
    assert verdict.p_value == verb["tests"]["recommended"]["p_value"] == report["p-value"]
    assert f"({p_text(verdict.p_value, verdict.replicates)})" in page_text(app)
    for name, test in python.tests.items():
        assert verb["tests"][name]["p_value"] == test.p_value
    for group, found in python.lives.items():
        assert verb["groups"][group]["estimates"]["B10"] == asdict(found["B10"])
        assert report[f"lower limit of B10 in group {group}"] == found["B10"].lower

    shown = page_tables(app)[1].set_index(["Group", "Against"])
    for pair, given in zip(python.pairs, verb["pairs"], strict=True):
        assert pair.p_value == given["p_value"] == shown["p-value"][pair.first, pair.second]
    first = python.pairs[0]
    ratio, whose = first.ratios["B10"], f"B10 in group {first.first} over group {first.second}"
    assert verb["pairs"][0]["ratios"]["B10"] == asdict(ratio)
    assert ratio.upper == report[f"upper limit of {whose}"]
    assert ratio.lower == shown["Lower 90%"][first.first, first.second]
