"""False alarms on a failure-rate chart, and dependent causes (Alghamdi)."""

from dataclasses import replace
from functools import partial

from core.failure_rate.verdicts import TESTS
from core.independence.outcomes import TEST_LABELS
from core.lessons.rejections import (
    CHARTS,
    PERIODS,
    SAMPLES,
    SharedDelay,
    shared_delay,
    steady_charts,
)
from core.phrases import counted, number
from core.significance import ALPHA
from core.simulated_rate import SimulatedRate
from ui.results.section import Chart, Explanation, Section
from ui.topics.learn.charts.rejections import Bar, alarms_chart, ties_chart
from ui.topics.learn.findings.lesson import MONTE_CARLO, Lesson, Taught, rate_text
from ui.topics.learn.settings import Control, steps

CAUSE_LABELS = TEST_LABELS | {"recommended": "Resampled"}
AGAINST_THE_LEVEL = {
    -1: ", unusually seldom for a 5% test",
    0: ", which is within chance of 5%",
    1: ", which a 5% test would hardly ever reach",
}
UNITS = Control("units", "Units", (25, 50, 100, 200), 50)


def _bars(rates: dict[str, SimulatedRate], labels: dict[str, str], chosen: str) -> list[Bar]:
    return [
        Bar(labels[name], rate, rate_text(rate) if rate.samples else "no result", name == chosen)
        for name, rate in rates.items()
    ]


def _judged(alarms: SimulatedRate) -> str:
    return AGAINST_THE_LEVEL[alarms.against(ALPHA)] if alarms.samples else ""


def _false_alarms(chart: str, p: float, units: int, seed: int) -> Taught:
    found = steady_charts(p, units, seed)
    alarms, shown = found.alarms[chart], found.charts[chart]
    calibrated = found.alarms["recommended"]
    findings = [
        f"The failure rate is truly constant, and {TESTS[chart]} rejects that in "
        f"{rate_text(alarms)} of {alarms.samples} samples{_judged(alarms)}.",
        f"The calibrated test is built to reject in 5%. On the first {calibrated.samples} it does "
        f"so in {rate_text(calibrated)}{_judged(calibrated)}. The sample drawn has "
        f"{counted(int(shown.signals.sum()), 'signal')} in {counted(shown.points, 'point')}, "
        f"so {TESTS[chart]} "
        f"{'rejects' if shown.reject else 'passes'} it.",
    ]
    if calibrated.against(ALPHA) > 0:
        findings[1] += " Draw again to see whether the calibrated test's count is a fluke."
    draw = partial(alarms_chart, shown, _bars(found.alarms, TESTS, chart))
    caption = f"One sample above, and all of them below. {MONTE_CARLO}"
    section = Section(findings, charts=[Chart("False alarms", draw, caption)])
    return Taught(section, found.sample, {"fit": {"model": "geometric"}}, unit="periods")


def _dependence(delay: float, p: float, units: int, seed: int) -> Taught:
    found = shared_delay(delay, p, units, seed)
    draw = partial(ties_chart, found, _bars(found.rejections, CAUSE_LABELS, "recommended"))
    caption = f"One sample above, and all {SAMPLES} below. {MONTE_CARLO}"
    findings = [_verdicts(found), f"{_crowder(found)} {_ties(found)}"]
    section = Section(findings, charts=[Chart("Ties and rejections", draw, caption)])
    return Taught(section, found.sample, {"fit": {"model": "geometric"}}, unit="periods")


def _among(rate: SimulatedRate) -> str:
    samples = counted(rate.samples, "sample")
    among = samples if rate.samples == SAMPLES else f"the {samples} that it can test"
    return f"{rate_text(rate)} of {among}" if rate.samples else "no sample, as it can test none"


def _verdicts(found: SharedDelay) -> str:
    rate = found.rejections["recommended"]
    rejects = f"The resampled test rejects in {_among(rate)}"
    if found.independent:
        return f"The causes are independent. {rejects}{_judged(rate)}."
    return f"The shared delay makes the causes dependent. {rejects}."


def _crowder(found: SharedDelay) -> str:
    rate = found.rejections["modified-crowder"]
    remark = _judged(rate) if found.independent else ": compare that with no delay"
    return f"The modified Crowder test rejects in {_among(rate)}{remark}."


def _ties(found: SharedDelay) -> str:
    if not len(found.periods):
        return "In the sample drawn a cause never struck, so it cannot be tested."
    return (
        f"In the sample drawn the causes tied in {counted(int(found.ties.sum()), 'unit')}, "
        f"where independence would give {number(found.expected.sum(), 2)}."
    )


FALSE_ALARMS = Lesson(
    "false-alarms",
    "False alarms (Alghamdi)",
    "Does a point outside the bounds mean that the rate has changed?",
    (
        Control("chart", "Control chart", {name: TESTS[name] for name in CHARTS}, "frcc2"),
        Control("p", "Chance to fail in a period", steps(0.15, 0.4, 0.05), 0.25),
        UNITS,
    ),
    _false_alarms,
    (
        Explanation(
            "Alghamdi (2008, chapter 2) charts each period's failures over its units at risk, "
            "between bounds two standard deviations from the centre. A point on or outside a bound "
            "signals, and a chart rejects a constant rate if over 5% of its points signal. FRCC1 "
            "judges every period, and FRCC2 all but the last. FRCC1s and FRCC2s smooth the "
            "points, and keep the same bounds.",
            r"\hat h_k = \frac{n_k}{n_k^+}, \qquad s_k = a\,\hat h_k + (1 - a)\,s_{k-1}",
        ),
        Explanation(
            "The lives here are geometric, so every rejection is a false alarm. The calibrated "
            "test, which the Failure rate page recommends, ranks a sample among others that are "
            "simulated at a constant rate: 99 here. That is slow, so it sees fewer samples than "
            "the charts, and its rate has the wider margin."
        ),
    ),
    {
        "The bounds lie two standard deviations out. Why are false alarms not near 5%?": (
            "Late in the chart few units are left, so a period often has no failure. Its rate of "
            "0 is on the lower bound, and signals. With under 20 points, one signal rejects. On "
            "FRCC1 the last point, whose rate is always 1, signals as well."
        ),
        "The smoothed charts seldom raise a false alarm. Does that make them the best?": (
            "Not by itself: a test that never rejects has no false alarms either. Smoothed points "
            "move less inside the same bounds, so they also miss real changes. Compare power only "
            "among tests that keep their 5%."
        ),
    },
    "The sample in the chart.",
    page="failure_rate",
    random=True,
)
DEPENDENCE = Lesson(
    "dependence",
    "Dependent causes (Alghamdi)",
    "How can we tell that two causes do not act alone?",
    (
        Control("delay", "Mean shared delay (periods)", (0, 0.5, 1, 2, 3, 4, 6), 3),
        Control("p", "Each cause's chance a period", (0.01, 0.02, 0.05, 0.1, 0.25, 0.4), 0.25),
        replace(UNITS, default=100),
    ),
    _dependence,
    (
        Explanation(
            "As in Alghamdi (2008, section 4.5), each cause has a geometric life, and one random "
            f"delay puts off both in each unit. Units are watched for up to {PERIODS} periods. "
            "Those whose delay is over are open to both causes, so the two tend to strike in the "
            "same period more often than their totals in that period would suggest.",
            r"\text{expected ties} = \frac{\text{struck by A} \times \text{struck by B}}"
            r"{\text{units at risk}}",
        ),
        Explanation(
            "The modified Crowder test adds ½ to each count of each period's table, and refers to "
            "chi-square. The resampled test, which the Independence page recommends, shuffles "
            "each table within its margins: 99 times here. Without recorded ties, no test can "
            "tell dependent causes from independent ones (Tsiatis, 1975)."
        ),
    ),
    {
        "With no delay, a chance of 0.01 and 200 units, why does modified Crowder reject?": (
            "Ties are then so rare that a period expects about 0.02 of one. The added ½ looks like "
            "a great excess in every period. These are false alarms, so its rejections of "
            "dependent causes prove nothing there."
        ),
        "The resampled test does not reject. Are the causes independent?": (
            "That is not shown. With a delay of 1 and 25 units they are dependent, and yet most "
            "samples pass. Passing means only that independent causes could have given the data."
        ),
    },
    "The sample in the chart.",
    page="independence",
    random=True,
)
