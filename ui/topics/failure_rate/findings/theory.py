"""The exact behaviour of the empirical failure rate under a discrete distribution."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.distributions import Distribution, distribution_named
from core.errors import AnalysisError
from core.failure_rate.exact import extremes, rate_distribution, simulated_plots
from core.failure_rate.grouping import fit_by_period
from core.failure_rate.moments import approximate_sds, moments_given_last, sd_given_at_risk
from core.limits import MAX_ENUMERATED_UNITS, MAX_PERIODS
from core.periods import LifeTable
from core.phrases import counted, number
from ui.results.formatting import typed_numbers
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.failure_rate.charts.theory import distribution_chart, late_rise_chart, moment_chart
from ui.topics.failure_rate.settings import TheorySettings

AT_RISK = "Given a unit at risk"
METHOD = Explanation(
    "Without censoring, the number at risk N in period k is binomial, and so are the failures "
    "among them. Given N > 0 the empirical rate is unbiased, with the variance below. Alghamdi's "
    "second condition, written K_max = k*, is in fact that some unit reaches period k* or beyond.",
    r"\operatorname{Var}(\hat h_k \mid N > 0) = h_k (1 - h_k)\, E[1/N \mid N > 0]",
)


@quietly
def add_theory(section: Section, table: LifeTable, settings: TheorySettings, seed: int) -> None:
    distribution, linked, truth = _truth(table, settings)
    units = settings.theory_units or table.units or 1
    last = settings.theory_last or max(len(table), 2)
    period = settings.theory_period
    if period > last:
        raise AnalysisError(f"Period {period} is past the last, {last}. Change one of the two.")
    log_survival = distribution.log_survival(np.arange(last + 1.0), *linked)
    if not np.isfinite(log_survival).all():
        raise AnalysisError(f"No unit can reach period {last}. Choose an earlier last period.")
    rate = -np.expm1(np.diff(log_survival))
    reaching = f"Given a unit reaches period {last}"
    mean, deviation = moments_given_last(units, log_survival)
    means = {AT_RISK: rate, reaching: mean}
    deviations = {AT_RISK: sd_given_at_risk(units, log_survival), reaching: deviation}
    if distribution.memoryless:
        rough = approximate_sds(units, rate[0], np.arange(1.0, last + 1))
        deviations |= dict(zip(("Approximation 2.3", "Approximation 2.4"), rough, strict=True))
    few = min(units, MAX_ENUMERATED_UNITS)
    masses = {AT_RISK: rate_distribution(few, log_survival, period)}
    if period < last:
        masses[reaching] = rate_distribution(few, log_survival, period, last)

    about, listed = (f"{truth}; {counted(n, 'unit')}, none censored." for n in (units, few))
    section.charts += [
        Chart(
            "Why it seems to rise",
            partial(_late_rise, distribution, linked, units, last, seed),
            f"{about} As units run out, a point is either 0 or high, and the last is 100%. The eye "
            f"follows the peaks, though the mean is the true rate. Plots from seed {seed}.",
        ),
        Chart(
            "Mean and spread",
            partial(moment_chart, means, deviations),
            f"{about} Alghamdi's two approximations are for the geometric distribution only.",
        ),
        Chart(
            "One period",
            partial(distribution_chart, period, masses),
            f"{listed} The spikes are fractions such as 1/4 that many samples share."
            + " More units have too many values to list." * (few < units),
        ),
    ]
    columns: dict[str, Any] = {"Period": np.arange(1, last + 1)}
    columns |= {f"Mean: {name.lower()}": values for name, values in means.items()}
    columns |= {f"SD: {name.lower()}": values for name, values in deviations.items()}
    chances = pd.DataFrame({name: pd.Series(p, index=x) for name, (x, p) in masses.items()})
    section.tables += [
        Table("Exact moments of the rate", pd.DataFrame(columns), about, folded=True),
        Table(
            f"Exact distribution of the rate in period {period}",
            chances.fillna(0).rename_axis("Rate").reset_index(),
            listed,
            folded=True,
        ),
    ]
    section.explanations.append(METHOD)


@quietly
def _late_rise(
    distribution: Distribution, linked: Floats, units: int, last: int, seed: int
) -> go.Figure:
    """The rise comes as units run out, so the chart goes on until they have, if they ever do."""
    log_survival = distribution.log_survival(np.arange(MAX_PERIODS + 1.0), *linked)
    gone = np.flatnonzero(log_survival < np.log(0.05 / units))
    log_survival = log_survival[: (max(gone[0], 2) if len(gone) else last) + 1]
    rate = -np.expm1(np.diff(log_survival))
    plots = simulated_plots(units, rate, 4, np.random.default_rng([seed, 2]))
    return late_rise_chart(rate, extremes(units, log_survival), plots)


def _truth(table: LifeTable, settings: TheorySettings) -> tuple[Distribution, Floats, str]:
    distribution = distribution_named(settings.theory_model)
    if not distribution.discrete:
        raise AnalysisError(f"{distribution.label} is not discrete. Choose a discrete model.")
    names = [parameter.name for parameter in distribution.parameters]
    typed = typed_numbers(settings.theory_parameters, "Parameters")
    if not typed:
        try:
            fitted = fit_by_period(table, distribution.name)
        except AnalysisError as error:
            raise AnalysisError(f"{error} Type the parameters instead.") from None
        values, linked = fitted.parameters, fitted.theta
    elif len(typed) == len(names):
        values = dict(zip(names, typed, strict=True))
        linked = distribution.link(values)
    else:
        raise AnalysisError(f"Give {' and '.join(names)}, or leave the parameters blank.")
    source = "" if typed else ", fitted to lives counted in periods"
    return distribution, linked, f"{distribution.label} with {named_values(values)}{source}"


def named_values(values: dict[str, float]) -> str:
    return " and ".join(f"{name} = {number(value)}" for name, value in values.items())
