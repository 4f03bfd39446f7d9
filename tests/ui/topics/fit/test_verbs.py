import math

import pytest

from core.examples import FOLDER
from tests.commandline import hazardlab, hazardlab_json


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "data.csv").write_text(text)
        return path

    return write


def test_fit_names_quantities_as_they_were_typed():
    result = hazardlab_json(
        "fit", FOLDER / "transistors.csv", "--model", "geometric", "--causes", "separate",
        "--at", "1.5e2", "--age", "100", "--b-life", "50", "--interval", "wald",
    )  # fmt: skip
    estimates = result["estimates"]
    assert (result["units"], result["failures"], result["design"]) == (370, 294, "inspection")
    assert estimates["survival(1.5e2)"]["se"] == pytest.approx(0.0167673, rel=1e-4)
    assert estimates["survival(1.5e2|100)"]["estimate"] == pytest.approx(0.637088558 ** (1 / 3))
    assert {"p[bonding]", "share[bonding]", "incidence[bonding](1.5e2)", "mean", "B50"} < set(
        estimates
    )


def test_json_has_null_and_a_reason_for_what_is_not_a_number(file):
    result = hazardlab_json(
        "fit", file("time\n1\n9\n300\n7000\n"), "--model", "loglogistic", "--side", "lower"
    )
    assert (
        result["estimates"]["mean"]["estimate"] is None
        and result["estimates"]["B10"]["upper"] is None
    )
    assert "infinite" in " ".join(result["notes"]) and "one-sided" in " ".join(result["notes"])


def test_the_readable_table():
    status, out, _ = hazardlab("fit", FOLDER / "carriers.csv", "--model", "exponential-2p")
    assert status == 0 and "19 units, 19 failures" in out and "836.2" in out


def test_no_failures_are_refused_with_what_can_still_be_said(file):
    path = file("time,status,count\n500,censored,6\n")
    status, out, err = hazardlab("fit", path, "--model", "weibull")
    assert (status, out) == (2, "") and "at least 1,001" in err and "--assume-shape" in err
    bound = hazardlab_json("fit", path, "--model", "weibull", "--assume-shape", 1)["estimates"][
        "mean"
    ]
    assert bound["lower"] == pytest.approx(3000 / -math.log(0.05))


def test_curve_by_hand(file):
    path = file("time,cause\n1,A\n2,B\n3,\n4,A\n5,\n")
    result = hazardlab_json("curve", path, "--at", 2, "--at", 4, "--at", 6)
    estimates = result["estimates"]
    assert estimates["survival(2)"]["se"] == pytest.approx(math.sqrt(0.6 * 0.4 / 5))
    assert estimates["incidence[A](4)"]["estimate"] == pytest.approx(0.5)
    assert estimates["survival(6)"]["estimate"] is None and "data end at 5" in " ".join(
        result["notes"]
    )
    assert "survival(4)" in hazardlab_json("curve", path)["estimates"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["fit", "--model", "cauchy"], "Choose from"),
        (["fit", "--model", "weibull", "--at", "soon"], "plain numbers"),
        (["fit", "--model", "weibull", "--causes", "separate"], "named cause"),
        (["fit", "--model", "weibull", "--design", "one-inspection"], "cannot come from"),
        (["curve", "--at", "nan"], "not a time"),
    ],
)
def test_refusals_name_the_way_out(words, message):
    status, _, err = hazardlab(*words, FOLDER / "carriers.csv")
    assert status == 2 and message in err
