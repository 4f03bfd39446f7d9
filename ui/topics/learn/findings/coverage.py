"""What 95% means, and why a short bootstrap interval can miss."""

from functools import partial

from core.lessons.coverage import CARRIER_TESTS, CARRIERS, carrier_intervals, hundred_intervals
from core.phrases import number
from ui.results.section import Chart, Explanation, Section
from ui.topics.learn.charts.intervals import DRAWN, intervals_chart
from ui.topics.learn.findings.lesson import MONTE_CARLO, Lesson, Sections, Taught, rate_text
from ui.topics.learn.settings import Control, steps

LEVEL = Control("level", "Confidence level (%)", (50, 80, 90, 95, 99), 95)
VERDICTS = {
    -1: "so this count is a sign that this one does not",
    0: "so this count agrees with the level",
    1: "so this count is unusually high",
}
FAUZY = {"resampled-failures": "Bootstrap", "chi-square": "Chi-square", "pivotal": "Pivotal"}


def _confidence(level: int, units: int, method: str, seed: int) -> Taught:
    found = hundred_intervals(level / 100, units, method, seed)
    coverage = found.coverage
    fewest, most = coverage.by_chance(found.level)
    findings = [
        f"{coverage.count} of these {coverage.samples} intervals contain the true B10 life of "
        f"{number(found.truth, 3)} hours. Too high: {found.too_high.sum()}. Too low: "
        f"{found.too_low.sum()}.",
        f"That is {rate_text(coverage)}. A method that keeps its {level}% gives {fewest} to {most} "
        f"in at least 99 of 100 such runs, {VERDICTS[coverage.against(found.level)]}.",
    ]
    panels = {f"{coverage.count} of {coverage.samples} contain the truth": found}
    caption = f"Each line is from a new test of {units} units. {MONTE_CARLO}"
    chart = Chart("100 intervals", partial(intervals_chart, panels, "B10 life (hours)"), caption)
    intervals = {"quantities": ["B10"], "methods": ["pivotal", "wald"], "level": level}
    settings: Sections = {"fit": {"model": "weibull"}, "intervals": intervals}
    return Taught(Section(findings, charts=[chart]), found.sample, settings, "complete")


def _bootstrap(failures: int, miles: int, level: int, seed: int) -> Taught:
    found = carrier_intervals(failures, miles, level / 100, seed)
    bootstrap, chi_square, pivotal = (found[name] for name in FAUZY)
    too_seldom = ", which is too seldom" * (bootstrap.coverage.against(level / 100) < 0)
    widths = [number(each.median_width, 2) for each in (bootstrap, chi_square, pivotal)]
    findings = [
        f"With {failures} of {CARRIERS} failures seen, the bootstrap's {level}% interval contains "
        f"the true reliability in {rate_text(bootstrap.coverage)} of {CARRIER_TESTS} "
        f"tests{too_seldom}.",
        f"Its median width is {widths[0]}. The chi-square interval's is {widths[1]}, and it covers "
        f"{rate_text(chi_square.coverage)}. The pivotal interval's is {widths[2]}, and it covers "
        f"{rate_text(pivotal.coverage)}.",
    ]
    panels = {f"{FAUZY[name]}: {rate_text(each.coverage)}": each for name, each in found.items()}
    draw = partial(intervals_chart, panels, f"Reliability at {miles:,} miles")
    chart = Chart("Three methods", draw, f"The first {DRAWN} tests. {MONTE_CARLO}")
    intervals = {"quantities": [f"survival({miles})"], "methods": list(FAUZY), "level": level}
    settings: Sections = {
        "fit": {"model": "exponential-2p", "times": str(miles)},
        "intervals": intervals,
    }
    return Taught(Section(findings, charts=[chart]), bootstrap.sample, settings, "type-2", "miles")


CONFIDENCE = Lesson(
    "confidence",
    "What 95% means",
    "What does 95% confidence promise?",
    (
        LEVEL,
        Control("units", "Units in each test", (5, 10, 20, 50, 100, 200), 20),
        Control("method", "Method", {"pivotal": "Pivotal (exact)", "wald": "Wald"}, "pivotal"),
    ),
    _confidence,
    (
        Explanation(
            "The truth is a Weibull life with shape 2 and scale 1,000 hours, and B10 is the age by "
            "which 10% fail. Each test runs until all its units have failed. The level is a "
            "promise about the method: the truth stays put, and the limits L and U move.",
            r"P(L \le B_{10} \le U) = \text{level}",
        ),
        Explanation(
            "Pivotal limits keep that promise at any size. Wald limits are the estimate plus and "
            "minus a multiple of its standard error, and keep it only in large samples. "
            "Rettiganti (2005, chapter 4) judges intervals by this same count."
        ),
    ),
    {
        "You have run one test. Can you tell whether yours is one of the misses?": (
            "No. The misses are marked only because the truth is known here. All that you know is "
            "how often the method misses."
        ),
        "With 200 units and not 5, will fewer of the 95% intervals miss?": (
            "Not the pivotal ones: they get shorter, and still miss 5 times in 100 on average. "
            "Wald intervals do improve, since with 5 units they miss far more often than they say."
        ),
    },
    "The test whose interval misses by most, or comes nearest to it.",
    page="intervals",
    random=True,
)
BOOTSTRAP = Lesson(
    "bootstrap",
    "A short bootstrap (Fauzy)",
    "Is the shorter interval the better one?",
    (
        Control("failures", f"Failures seen, of {CARRIERS}", range(3, CARRIERS + 1), 12),
        Control("miles", "Reliability at (miles)", steps(300, 2000, 50), 700),
        LEVEL,
    ),
    _bootstrap,
    (
        Explanation(
            "Fauzy et al. fit a two-parameter exponential to 19 personnel carriers. Their fit, "
            "with a threshold of 162 miles and a scale of 836, is the truth here. A test of n "
            "units stops at failure r, and the threshold is estimated by the first failure.",
            r"\hat\theta = \frac{\sum_i t_{(i)} + (n-r)\,t_{(r)} - n\,t_{(1)}}{r}",
        ),
        Explanation(
            "Their bootstrap redraws the r failure times, and they prefer it for being shorter. "
            "But no resample starts before the first failure or ends after the last, and that "
            "last time stands for every survivor. So the resamples vary less than new tests do. "
            "The chi-square interval takes the worst corners of both parameters' limits, and "
            "tends to cover too often. Each test here has 399 resamples and 399 pivots."
        ),
    ),
    {
        "What must you know of two intervals before you compare their widths?": (
            "That both keep their level. Any interval can be shortened by letting it miss more."
        ),
        "Why does the bootstrap do so much worse with 12 failures than with all 19?": (
            "The 12th failure time counts for the 7 survivors too, and it varies much from test "
            "to test. A resample usually repeats it and can never pass it, so that variation is "
            "hidden."
        ),
    },
    "The test whose bootstrap interval misses by most, or comes nearest to it.",
    page="intervals",
    random=True,
)
