"""The Plan page's speed, its search, and its figures by simulation: python -m benchmarks.plan"""

from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any
from unittest.mock import patch

from benchmarks.timing import best_seconds
from core import AnalysisError, check_plan, plan_precision, plan_scheme, population
from core.examples import EXAMPLES, example_project
from core.planning import schemes
from core.project import Project
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.topics.plan.findings import ANALYSES

WEIBULL = population("weibull", {"shape": 2, "scale": 100})
LOGNORMAL = population("lognormal", {"mu": 4.5, "sigma": 0.6})


def page(analysis: Analysis[Any], project: Project) -> None:
    """From reading the table to the first chart, or to the refusal."""
    with suppress(AnalysisError):
        analysis.section(project, Dataset.of(project)).charts[0].draw()


def search_losses() -> list[float]:
    """How much more variance the search's scheme has than the best of all, in percent."""
    losses = []
    aims, sizes = ("B1", "B10", "B50", "parameters"), ((22, 6), (40, 4), (20, 14))
    for truth, aim, (units, failures) in product((WEIBULL, LOGNORMAL), aims, sizes):
        named = plan_scheme(truth, units, failures, aim=aim).named
        for longest in (None, (named[2].duration + named[3].duration) / 2):
            found = []
            for most in (0, 30_000):
                with patch.object(schemes, "MOST_LISTED", most):
                    found.append(plan_scheme(truth, units, failures, aim=aim, longest=longest))
            assert found[1].exhaustive and not found[0].exhaustive
            losses.append(100 * (found[0].best.variance / found[1].best.variance - 1))
    return losses


def main() -> None:
    print(f"{'Seconds':24}" + "".join(f"{each.name:>15}" for each in ANALYSES))
    for name in EXAMPLES:
        project = example_project(name)
        project.settings["demonstration"] = {"life": 2.0, "duration": 3.0}
        times = [best_seconds(partial(page, each, project), 1) for each in ANALYSES]
        print(f"{name:24}" + "".join(f"{each:15.2f}" for each in times), flush=True)
    for units, failures in ((100, 35), (1000, 500)):
        seconds = best_seconds(partial(plan_scheme, WEIBULL, units, failures), 1)
        print(f"The best scheme for {units:,} units and {failures} failures: {seconds:.2f} s")
    losses = search_losses()
    best = sum(loss < 1e-4 for loss in losses)
    print(f"The search: the very best in {best} of {len(losses)}, at worst {max(losses):.2f}% more")
    print("B10 of a Weibull with shape 2, of which half fail:")
    for design, factor in product(("type-1", "type-2", "inspection"), (2.0, 1.5, 1.25)):
        planned = plan_precision(WEIBULL, factor, design=design).best
        check = check_plan(WEIBULL, planned.plan)
        print(
            f"  {design}, {planned.plan.units} units: factor {planned.factor:.2f}, simulated "
            f"{check.factor:.2f} in {check.with_limits} tests; variance "
            f"{check.variance / planned.variance:.2f} times that planned",
            flush=True,
        )


if __name__ == "__main__":
    main()
