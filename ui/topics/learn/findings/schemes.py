"""Withdrawal schemes (Rettiganti)."""

from functools import partial

from core.designs.schemes import SCHEMES
from core.lessons.schemes import SchemeTrade, scheme_trade
from core.phrases import listed, number, time_text
from core.planning.aims import RatedPlan, size_warnings
from ui.results.section import Chart, Explanation, Section
from ui.topics.learn.charts.plans import scheme_chart
from ui.topics.learn.findings.lesson import Lesson, Taught
from ui.topics.learn.settings import Control

AIMS = {
    "shape": "The shape",
    "B10": "The B10 life",
    "scale[A]": "The common cause's scale",
    "scale[B]": "The rare cause's scale",
}


def _teach(failures: int, withdrawn: int, aim: str) -> Taught:
    trade = scheme_trade(failures, withdrawn, aim)
    caption = " ".join(f"{name}: {how}." for name, how in SCHEMES.items())
    chart = Chart("Precision against duration", partial(scheme_chart, trade), caption)
    warnings = list(size_warnings(trade.most_precise[0]))
    section = Section(_findings(trade, f"t{AIMS[aim][1:]}"), warnings, charts=[chart])
    fit = {"model": "weibull", "causes": "common-shape"}
    return Taught(section, trade.sample, {"fit": fit}, "progressive-type-2")


def _findings(trade: SchemeTrade, aim: str) -> list[str]:
    best, quickest = trade.most_precise[0], trade.quickest
    if len(trade.most_precise) == len(trade.named):
        return [
            f"With none withdrawn the four schemes are one test. It gives {aim} {_gives(best)}."
        ]
    names = listed(each.name for each in trade.most_precise)
    names += ", which are the same here, give" if len(trade.most_precise) > 1 else " gives"
    speed = f"C4 is the quickest, and gives it {_gives(quickest)}."
    if quickest in trade.most_precise:
        speed = "It is also the quickest, as every unit stays at risk to the end."
    return [f"Of the four schemes, {names} {aim} most precisely: {_gives(best)}.", speed]


def _gives(rated: RatedPlan) -> str:
    return (
        f"within a factor of {number(rated.factor, 3)}, in about "
        f"{time_text(rated.duration, 'hours')}"
    )


LESSON = Lesson(
    "schemes",
    "Withdrawal schemes (Rettiganti)",
    "When should the survivors be withdrawn?",
    (
        Control("failures", "Failures to wait for", (4, 6, 10, 15, 20, 30, 40, 60, 80), 20),
        Control("withdrawn", "Units withdrawn", (0, 2, 6, 10, 15, 20, 30, 60, 120), 30),
        Control("aim", "To estimate", AIMS, "shape"),
    ),
    _teach,
    (
        Explanation(
            "In a progressive Type II test of n units, R survivors are withdrawn at random after "
            "each failure, until m have failed. Rettiganti (2005) compares the schemes C1 to C4 "
            "for two Weibull causes with shape 2 and scales 3 and 5, taken here as thousands of "
            "hours.",
            r"n = m + R_1 + \dots + R_m",
        ),
        Explanation(
            "The 95% limits lie about the stated factor above and below the estimate. It comes "
            "from the expected information, and so holds in large samples. The durations are "
            "exact means. Nothing is simulated. The Plan page searches among all schemes."
        ),
    ),
    {
        "Every scheme sees the same number of failures. Why do they differ in precision?": (
            "They see them at different ages. Withdrawing early lets the rest run to old age, and "
            "that spread shows the shape. Withdrawing late sees only the earliest failures."
        ),
        "Is there one best scheme?": (
            "No. With 20 failures and 30 withdrawn, C3 is the best of the four for the shape and "
            "the worst for the B10 life. It also takes over twice as long as C4."
        ),
    },
    "One test under the most precise of the four schemes.",
)
