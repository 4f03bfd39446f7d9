"""The commands that a report lists are run as printed, and must give its numbers."""

import html
import math
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from core.examples import example_project
from core.project import Project
from core.reading import ReadOptions, Source
from core.studies.files import study_from
from core.studies.kept import KeptResult
from core.studies.runner import run_study
from tests.commandline import hazardlab, hazardlab_json
from tests.projects import file_of, fixture
from ui.report.repeating import WHOLE_REPORT, repeats, table_command
from ui.results.command import shell_word
from ui.results.dataset import Dataset
from ui.state.projects import analyses, opened

NOT_IN_JSON = {"longest time", "ties"}  # the verbs give these only row by row
ODD_TABLE = "Run h;my status;mode\n" + "".join(
    f"{3 * i + 1},5;{'bad' if i % 4 else 'ok'};{('se$al', 'a b')[i % 2] if i % 4 else ''}\n"
    for i in range(30)
)
ODD = Project(
    Source("-my plant's data.csv", ODD_TABLE.encode()),
    ReadOptions(
        columns={"Run h": "time", "my status": "status", "mode": "cause"},
        status={"bad": "failed", "ok": "censored"},
        rename_causes={"se$al": 'the "seal"'},
        unit="run hours",
        last_row=28,
    ),
)
LIMITS = {"level": 90.0, "side": "lower", "seed": 7, "replicates": 199}
FORECAST = {"rate": 500.0, "shipments": "5 0 8", "cost": 9.0, "service_level": 80, "back_test": 9}
CASES = [
    ("data", ODD, {}),
    ("fit", ODD, {"fit": {"causes": "common-shape", "times": "20 50", "age": 30.0, **LIMITS}}),
    ("fit", "pumps", {"fit": {"b_lives": "1 5", "model": "weibull", "estimator": "rank-x"}}),
    ("fit", "carriers", {"fit": {"method": "bca", **LIMITS}, "design": {"name": "field"}}),
    ("fit", Project(Source("none.csv", b"time,status\n5,S\n9,S\n")), {"fit": {"assumed_shape": 2}}),
    ("fit", "pumps", {"requirement": {"statement": "B5 of at least 2000 hours", "confidence": 80}}),
    ("intervals", "pumps", {"intervals": {"methods": ["wald", "basic", "chi-square"], **LIMITS}}),
    ("groups", "pumps", {"fit": {"b_lives": "5", "causes": "separate", **LIMITS}}),
    ("forecast", "pumps", {"forecast": FORECAST, "fit": {"model": "weibull", **LIMITS}}),
    ("stress", "insulation", {"stress": {"model": "lognormal", "times": "900", **LIMITS}}),
    ("failure_rate", "pumps", {"failure_rate": {"target": 0.01, "seed": 3, "replicates": 199}}),
    ("independence", "catheters", {"independence": {"until": 20.0, "resamples": 299, "seed": 5}}),
    ("demonstration", "pumps", {"demonstration": {"find": "duration", "life": 3000.0}}),
    ("precision", "mice", {"fit": {"causes": "common-shape"}, "precision": {"design": "type-2"}}),
    ("scheme", "pumps", {"planning": {"start": "own", "model": "lognormal"}}),
    (
        "inspection",
        "catheters",
        {"fit": {"model": "geometric", "causes": "separate"}, "inspection": {"b_life": 50.0}},
    ),
]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    program, *words = shlex.split(line)
    assert program == "hazardlab"
    return hazardlab_json(*words)


def numbers_in(value):
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return [number for part in parts for number in numbers_in(part)]
    return [value] if type(value) in (int, float) else []


def missing(results, outputs):
    given = numbers_in(outputs)
    wanted = {key: value for key, value in results.items() if math.isfinite(value)}
    assert wanted
    return {key for key, value in wanted.items() if not np.isclose(given, value, 1e-6, 0).any()}


@pytest.mark.parametrize(("name", "data", "settings"), CASES)
def test_a_command_gives_its_sections_numbers(name, data, settings):
    project = replace(example_project(data) if isinstance(data, str) else data, settings=settings)
    analysis, dataset = analyses()[name], Dataset.of(project)
    results = analysis.section(project, dataset).results
    Path(shlex.split(table_command(project))[-1]).write_bytes(project.source.content)
    (repeat,) = repeats(project, dataset, analysis)
    assert repeat.line != WHOLE_REPORT
    lines = [repeat.line]
    if name == "intervals":
        others = repeat.command.remark.split(": ")[1].rstrip(".").split(", ")
        lines += [repeat.line.replace("recommended", each) for each in others]
    assert missing(results, [run(line) for line in lines]) <= NOT_IN_JSON


def test_a_reviewer_with_only_the_project_can_run_all_that_the_report_prints():
    design = {"design": "type-2", "units": 12, "failures": 5}
    spec = {"kind": "coverage", "model": "exponential", "parameters": {"scale": 10.0}}
    study = study_from(spec | {"designs": [design], "methods": ["wald"], "samples": 50, "seed": 4})
    as_run = study.model_dump(mode="json", exclude_none=True)
    result = run_study(study)
    wrong = replace(result, tables=result.tables | {"Coverage": result.tables["Coverage"].copy()})
    wrong.tables["Coverage"]["Coverage %"] = 1.5
    settings = {
        "fit": {"model": "exponential"},
        "simulation": {"last_run": as_run},
        "study-result": KeptResult.of(wrong, as_run).model_dump(mode="json"),
    }
    Path("project.json").write_bytes(file_of(replace(ODD, settings=settings)))
    assert not any("differ" in each for each in run("hazardlab report project.json -o r")["notes"])
    page = Path("r").read_text("utf-8")
    for name, text in re.findall(r'<pre data-file="(.*?)".*?>(.*?)</pre>', page, re.DOTALL):
        Path(name).write_text(html.unescape(text), "utf-8")
    lines = map(html.unescape, re.findall(r"<pre[^>]*>(hazardlab .*?)</pre>", page))
    whole, table, data, fit, again = map(run, lines)
    assert "was 1.5 and is now" in " ".join(whole["warnings"])
    assert Path(table["written"][-1]).read_bytes() == ODD.source.content
    assert not missing(whole["results"]["Life distribution"], fit) and data["units"] == 27
    assert not missing(whole["results"]["Simulation study"], again)

    Path(table["written"][-1]).write_text("the original")
    assert "holds other data" in hazardlab(*shlex.split(table_command(ODD))[1:])[2]


def test_the_report_command_stands_in_where_a_verb_would_give_other_numbers():
    by_cause = {"fit": {"causes": "separate", "cause_models": {"a b": "lognormal"}}}
    own = replace(ODD, settings=by_cause)
    for project, dataset in ((own, Dataset.of(own)), opened(fixture("pumps"))):
        analyses()["fit"].section(project, dataset)
        assert [each.line for each in repeats(project, dataset, analyses()["fit"])] == [
            WHOLE_REPORT
        ]


@pytest.mark.skipif(not shutil.which("sh"), reason="no Unix shell")
def test_a_users_words_reach_the_command_as_they_are():
    words = ["a b", "it's", 'a\\" b', "$HOME", "`x`", "a\\", "a!b", "50%; é", "a\nb", "", "*", "~"]
    line = "printf '%s|' " + " ".join(map(shell_word, words))
    printed = subprocess.run(["sh", "-c", line], capture_output=True, check=True).stdout
    assert printed.decode().split("|")[:-1] == words
