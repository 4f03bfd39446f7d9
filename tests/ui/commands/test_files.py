"""The command line's refusals name the flags that settle them."""

import argparse
import re
import shlex
from pathlib import Path

import pytest

from core.errors import AnalysisError
from core.reading import ReadOptions
from core.studies.failure_rate_presets import PRESETS
from core.studies.files import read_study
from tests.commandline import hazardlab, hazardlab_json
from ui.commands.files import FLAGS, add_file_arguments, read_file


def read_with(path, *words):
    parser = argparse.ArgumentParser()
    add_file_arguments(parser)
    return read_file(parser.parse_args([str(path), *words]))


def test_every_option_has_a_flag():
    assert set(FLAGS) == set(ReadOptions.model_fields)


@pytest.mark.parametrize(
    ("table", "flag", "first_time"),
    [
        ("time,status\n5,2\n8,1", "--status 2=failed", 5),
        ("time,status\n5,-1\n8,1", "--status=-1=failed", 5),
        ("run hours,test cycles,status\n5,50,F", "--column ", 5),
        ("time;status\n1,250;F", "--decimal point", 1250),
        ("start,end\n01/02/2024,01/03/2024", "--date-order dmy", 29),
        ("time\n0\n2", "--counted-from-zero", 1),
        ("time\n5\nx\n6", "--skip-bad-rows", 5),
        ("12,5\n13,5", "--separator none", 12.5),
    ],
)
def test_the_flags_in_a_refusal_work_as_printed(tmp_path, table, flag, first_time):
    path = tmp_path / "table.csv"
    path.write_text(table)
    with pytest.raises(AnalysisError, match=flag) as caught:
        read_with(path)
    offered = re.search(r"[Uu]se (--.*?) \(", str(caught.value))[1]
    assert read_with(path, *shlex.split(offered)).sample.lower[0] == first_time


def test_flags_reach_the_reader(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("a,b,mode,lot\n2024-01-01,2024-01-15,=1+1,x\n2024-01-04,,,x\n2024-01-04,,,y\n")
    roles = ["--column", "start=a", "--column", "end=b", "--column", "cause=mode"]
    with pytest.raises(AnalysisError, match="--end-of-data YYYY-MM-DD"):
        read_with(path, *roles)
    flags = "--end-of-data 2024-02-01 --unit weeks --group x --rename-cause =1+1=seal"
    sample = read_with(path, *roles, *flags.split()).sample
    assert (sample.lower.tolist(), sample.causes) == ([2, 4], ("seal",))
    with pytest.raises(AnalysisError, match="ROLE=NAME"):
        read_with(path, "--column", "time")


def test_all_questions_come_at_once_with_flags_that_settle_them(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("engine,km,reason\nA1,10,Cam\nA1,30,End of test\nB2,8,Cam\nB2,50,End of test\n")
    status, _, err = hazardlab("curve", path)
    assert status == 2 and "3 questions are open" in err
    sample = read_with(path, *shlex.split(err.rpartition("to be checked: ")[2])).sample
    assert (sample.lower.tolist(), sample.failures) == ([10, 8], 2)


@pytest.mark.parametrize("verb", ["fit", "curve", "chart", "independence"])
def test_every_verb_says_how_it_read_the_table(verb):
    path = Path(__file__).parents[3] / "data" / "two_risks_35.csv"
    roles = {"time": "time"} | dict.fromkeys(("A", "B", "A+B"), "failures")
    assert hazardlab_json(verb, path)["columns"] == roles | {"censored": "removed"}
    assert "\nColumns: 'time': time; 'A': number failed; " in hazardlab(verb, path)[1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_study_file_reads_as_notepad_saves_it(tmp_path, encoding):
    text = f'kind = "failure-rate"\r\ntitle = "Prüfung"\r\npreset = "{next(iter(PRESETS))}"\r\n'
    assert read_study(text.encode(encoding)).title == "Prüfung"
    path = tmp_path / "study.toml"
    path.write_bytes(text.encode("utf-16")[:-1])
    status, _, err = hazardlab("study", path)
    assert status == 2 and "Save it as UTF-8" in err
