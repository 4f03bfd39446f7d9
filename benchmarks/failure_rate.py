"""Speed of the Failure rate page. Run as `python -m benchmarks.failure_rate`.

Times are processor seconds, the best of three, so other work on the machine matters little.
"""

from functools import partial

import numpy as np

from benchmarks.timing import best_seconds
from core.failure_rate.moments import moments_given_last, sd_given_at_risk
from core.reading import Reading
from core.sample import Sample
from ui.results.dataset import Dataset
from ui.topics.failure_rate.findings import analyse
from ui.topics.failure_rate.settings import Settings


def moments(p: float) -> None:
    log_survival = np.arange(1001) * np.log1p(-p)
    sd_given_at_risk(10**6, log_survival)
    moments_given_last(10**6, log_survival)


def page(sample: Sample, **settings: object) -> None:
    """Everything that the page computes for new data, and its first chart."""
    section = analyse(Dataset(Reading(sample)), Settings.model_validate(settings))
    section.charts[0].draw().to_json()


def main() -> None:
    rng = np.random.default_rng(1)
    small = Sample.from_times(rng.geometric(0.1, 200))
    cycles = Sample.from_times(rng.geometric(0.014, 10**6))
    life, stop = 1000 * rng.weibull(1.5, 10**6), rng.uniform(0, 2000, 10**6)
    field = Sample.from_times(np.minimum(life, stop), life <= stop)
    cases = {
        "Moments, 1,000,000 units over 1,000 periods": partial(moments, 0.014),
        "Page, 200 units (p = 0.1)": partial(page, small),
        "The same with 500 simulated experiments": partial(page, small, simulate=True),
        f"Page, 1,000,000 rows over {cycles.last_time:,.0f} periods": partial(page, cycles),
        "Page, 1,000,000 rows of censored continuous times": partial(page, field),
    }
    for name, work in cases.items():
        print(f"{name:<55}{best_seconds(work):8.3f} s", flush=True)


if __name__ == "__main__":
    main()
