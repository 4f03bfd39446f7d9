import gc
import pickle
import weakref

import numpy as np
import pandas as pd
import pytest

from core import AnalysisError, Sample, confidence_limits, fit, read_sample


@pytest.mark.parametrize(
    "kind", [list, np.array, pd.Series, lambda x: pd.Series(x, dtype="category")]
)
def test_causes_and_groups_by_name(kind):
    causes = kind(["seal", "gear", " seal + gear", "unknown", "running", "seal"])
    sample = Sample.from_times(
        range(1, 7), [1, 1, 1, 1, 0, 1], cause=causes, group=kind([*"xyxyxy"])
    )
    assert (sample.causes, sample.cause.tolist()) == (("seal", "gear"), [1, 2, 3, 0, 0, 1])
    assert (sample.groups, sample.group.tolist()) == (("x", "y"), [0, 1, 0, 1, 0, 1])
    assert sample.ties_recorded and sample.masked == 1 and not sample.warnings


def test_missing_names_are_masked_and_known_names_set_the_order():
    sample = Sample.from_times([1, 2, 3, 4], cause=["b", None, np.nan, "a+b"], causes=["a+b", "b"])
    assert sample.cause.tolist() == [2, 0, 0, 1] and not sample.ties_recorded
    with pytest.raises(AnalysisError, match="'c' is not among 'a' and 'b'"):
        Sample.from_times([1], cause=["c"], causes=["a", "b"])
    with pytest.raises(AnalysisError, match="no group"):
        Sample.from_times([1, 2], group=["x", None])


def test_numbers_stay_bit_masks_with_a_warning_where_they_look_like_positions():
    sample = Sample.from_times([1, 2, 3], cause=[1, 2, 3], causes=["A", "B", "C"])
    assert sample.failures_from("C") == 0
    assert "3 was read as A+B and not as C" in fit(sample, "exponential").warnings[0]
    for clear in ({"causes": ["A", "B"]}, {"causes": ["A", "B", "C"], "ties_recorded": True}):
        assert not Sample.from_times([1, 2, 3], cause=[1, 2, 3], **clear).warnings
    assert Sample.from_times([1, 2, 3], cause=["1", "2", "3"]).causes == ("1", "2", "3")
    assert Sample.from_times([1, 2], cause=["2", "1"], causes=["A", "B"]).cause.tolist() == [2, 1]
    with pytest.raises(AnalysisError, match="give causes as text"):
        Sample.from_times([1, 2, 3], cause=[1, 2, 3])


def test_a_sample_keeps_the_readers_notes(tmp_path):
    (file := tmp_path / "t.csv").write_text("time,group,remark\n1,a,x\n2,b,y\nsoon,a,z\n")
    sample = read_sample(file, skip_bad_rows=True)
    assert all(part in " ".join(sample.notes) for part in ("'remark'", "row 4", "are pooled"))
    assert "pooled" not in " ".join(sample.only_group("a").notes)
    assert sample.only_group("a").warnings == sample.warnings != ()


def test_remembered_results_neither_keep_a_sample_alive_nor_stop_it_being_pickled():
    sample = Sample.from_times([1, 2, 4, 7, 9], cause=[*"aabba"], causes=[*"abc"])
    confidence_limits(fit(sample, causes="separate"), ["B10"], method="wald")
    assert pickle.loads(pickle.dumps(sample)).digest == sample.digest
    alive = weakref.ref(sample)
    del sample
    gc.collect()
    assert alive() is None
