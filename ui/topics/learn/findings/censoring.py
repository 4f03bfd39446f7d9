"""What censoring does to an estimate."""

from functools import partial

from core.lessons.censoring import SCALE, TESTS, StoppedTest, stopped_test
from core.phrases import counted, listed, number, time_text
from ui.results.section import Chart, Explanation, Section
from ui.topics.learn.charts.lives import TREATMENTS, censoring_chart
from ui.topics.learn.findings.lesson import MONTE_CARLO, Lesson, Taught, rate_text
from ui.topics.learn.settings import Control, steps

WAYS = {
    "censored": "with censoring",
    "failed": "with survivors as failures",
    "dropped": "with survivors dropped",
}


def _teach(end: int, units: int, shape: float, seed: int) -> Taught:
    test = stopped_test(end, units, shape, seed)
    caption = f"The lives are Weibull with scale {SCALE:,.0f} hours. {MONTE_CARLO}"
    chart = Chart("Three ways to treat the survivors", partial(censoring_chart, test), caption)
    section = Section([_headline(test), _in_the_long_run(test)], charts=[chart])
    fit = {"model": "weibull", "b_lives": "50"}
    return Taught(section, test.sample, {"fit": fit}, "type-1")


def _headline(test: StoppedTest) -> str:
    sample, end = test.sample, time_text(test.end, "hours")
    right, failed, dropped = (
        time_text(each.median, "hours") if each.fit else "no estimate"
        for each in map(test.treatments.__getitem__, TREATMENTS)
    )
    if not sample.failures:
        return f"None of the {sample.units} units has failed by {end}, so there is no estimate."
    if sample.failures == sample.units:
        return (
            f"All {sample.units} units have failed by {end}, so nothing is censored: all three "
            f"ways give a median life of {right}."
        )
    return (
        f"With {sample.units - sample.failures} of {sample.units} units still running at {end}, "
        f"allowing for censoring gives a median life of {right}. Counting survivors as failures "
        f"gives {failed}, and dropping them {dropped}."
    )


def _in_the_long_run(test: StoppedTest) -> str:
    truth = f"The true median is {number(test.median, 3)} hours."
    rates = {WAYS[name]: each.too_low for name, each in test.treatments.items()}
    parts = [
        f"{rate_text(rate)} {way}"
        + f" (of {counted(rate.samples, 'estimate')})" * (rate.samples < TESTS)
        for way, rate in rates.items()
        if rate.samples
    ]
    if not parts:
        return f"{truth} None of {TESTS} such tests gave an estimate."
    return f"{truth} In {TESTS} such tests the estimate was too low in {listed(parts)}."


LESSON = Lesson(
    "censoring",
    "Censoring",
    "What do the units that have not failed tell us?",
    (
        Control("end", "The test ends at (hours)", steps(100, 3000, 100), 800),
        Control("units", "Units", (5, 10, 20, 40, 100, 200), 40),
        Control("shape", "True Weibull shape", (0.5, 1, 1.5, 2, 3, 4), 2),
    ),
    _teach,
    (
        Explanation(
            "A unit that fails at t adds its density to the likelihood. One that is still running "
            "at the end c adds the chance to last that long, which is all that is known of it. "
            "Each curve is a maximum likelihood Weibull fit to the same units.",
            r"L = \prod_\text{failed} f(t_i) \prod_\text{running} S(c)",
        ),
        Explanation(
            "This is Type I censoring. The same likelihood serves the Type II tests of Fauzy et "
            "al. and of Rettiganti (2005), and the inspections of Guo and of Gadhvi and Bhimani."
        ),
    ),
    {
        "Would ten times as many units mend the two wrong ways?": (
            "No. Go from 20 units to 200: the wrong curves settle down, but not on the truth. "
            "More data remove noise, and not bias. Only a longer test brings them closer."
        ),
        "At shape 2, how can a test of 500 hours give a median above 500 hours?": (
            "Fewer than half have failed, so the median is later than the end. How much later "
            "rests on the Weibull model, and not on anything seen. Draw again to see it swing."
        ),
    },
    "The test in the chart.",
    random=True,
)
