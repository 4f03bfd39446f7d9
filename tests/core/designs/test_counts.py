"""Counts that simulations and their notes rest on."""

from dataclasses import replace

import numpy as np
import pytest

from core import Plan, Sample, infer_design, population
from core.batch import batch_of
from core.designs.replication import Discards, fitted_runs
from tests.samples import INF


def test_fractions_withdrawn_are_of_the_survivors():
    sample = Sample([0, 10, 10, 20], [10, INF, 20, INF], count=[20, 16, 4, 60])
    assert infer_design(sample, name="inspection-fractions").withdrawals.tolist() == [0.2, 1]


def test_inspected_failures_are_masked_at_the_stated_rate():
    design = replace(Plan(design="inspection", units=10**6, times="1, 99").build(), masked=0.2)
    truth = population("exponential", {"scale[a]": 1, "scale[b]": 3})
    counts = design.simulate(truth, 1, np.random.default_rng(1)).failures_by([0, 1, 2])[0]
    assert counts / 10**6 == pytest.approx([0.2, 0.6, 0.2], abs=0.002)


def test_another_causes_failure_is_censored_at_the_start_of_its_interval():
    own = batch_of(Sample([1, 2, 0], [5, 6, 3], cause=[*"abb"], count=[1, 2, 4])).for_cause(0)
    assert (own.interval.total(), own.running.total(own.running.time)) == (1, 4)


def test_discarded_samples_are_counted_by_kind():
    """Two units inspected once: none fails, both do (no estimate), or one does, as 1 to 1 to 2."""
    design, discards = Plan(design="inspection", units=2, times="1").build(), Discards()
    truth = population("exponential", {"scale": 1 / np.log(2)})
    runs = list(fitted_runs(truth, design, 4000, np.random.default_rng(1), discards))
    assert sum(batch.replicates for batch, _ in runs) == 4000
    assert [discards.empty, discards.no_estimate] == pytest.approx([2000, 2000], abs=3 * 3000**0.5)
