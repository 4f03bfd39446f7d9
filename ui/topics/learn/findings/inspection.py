"""What inspection loses: by its spacing (Guo), and by withdrawals (Gadhvi and Bhimani)."""

from functools import partial

from core.lessons.inspection import AGE, END, MEAN_LIFE, spacing_loss, withdrawal_loss
from core.phrases import counted, number
from core.planning.aims import size_warnings
from ui.results.section import Chart, Explanation, Section
from ui.topics.learn.charts.plans import kept_text, spacing_chart, withdrawal_chart
from ui.topics.learn.findings.lesson import Lesson, Taught
from ui.topics.learn.settings import Control, steps

INSPECTIONS = (1, 2, 3, 4, 6, 8, 12, 24, 60)
EXPECTED = "From the expected information, which holds in large samples. Nothing is simulated."


def _points(share: float) -> str:
    return "under 0.1" if share < 0.001 else f"{100 * share:.1f}"


def _spacing(spacing: int, inspections: int, units: int) -> Taught:
    loss = spacing_loss(spacing, inspections, units)
    kept, once = kept_text(loss.inspected[loss.chosen]), kept_text(loss.once[loss.chosen])
    plan = f"{inspections} inspections, {spacing:,} hours apart, keep"
    if inspections == 1:
        plan = f"One inspection, at {spacing:,} hours, keeps"
    findings = [
        f"{plan} {kept} of the information on the mean life. Ending the test loses "
        f"{_points(loss.lost_by_ending)} points, and not knowing the exact times "
        f"{_points(loss.lost_by_grouping)}.",
        f"Looking at each unit only once keeps {once}. "
        * (inspections > 1)
        + f"The best spacing for {counted(inspections, 'inspection')} is about "
        f"{number(loss.best_spacing)} hours. At yours, {units} units give the mean within a "
        f"factor of {number(loss.rated.factor, 3)} (95%).",
    ]
    caption = f"The mean life is {MEAN_LIFE:,.0f} hours. {EXPECTED}"
    chart = Chart("Information by spacing", partial(spacing_chart, loss), caption)
    section = Section(findings, list(size_warnings(loss.rated)), charts=[chart])
    return Taught(section, loss.sample, {"fit": {"model": "exponential"}}, "inspection")


def _withdrawing(inspections: int, withdrawn: int, units: int) -> Taught:
    loss = withdrawal_loss(inspections, withdrawn / 100, units, INSPECTIONS)
    kept = kept_text(loss.leaving[loss.chosen])
    plan = f"{inspections} inspections in {END} hours keep"
    if inspections == 1:
        plan = f"One inspection, at {END} hours, keeps"
    lost, freed = "", "No unit leaves before the end."
    if loss.freed:
        lost = f", and the withdrawals {_points(loss.lost_by_withdrawing)}"
        freed = f"About {number(loss.freed, 2)} of the {units:,} units are freed early."
    findings = [
        f"{plan} {kept} of the information on the reliability at {AGE} hours. Not knowing the "
        f"exact hours loses {_points(loss.lost_by_grouping)} points{lost}.",
        f"{freed} That reliability, {number(loss.reliability, 3)}, gets a standard error of "
        f"{number(loss.error, 3)}, against {number(loss.least_error, 3)} if all units were "
        "watched every hour.",
    ]
    draw = partial(withdrawal_chart, loss, withdrawn)
    charts = [Chart("Information by number of inspections", draw, EXPECTED)]
    section = Section(findings, list(size_warnings(loss.rated)), charts=charts)
    fit = {"model": "geometric", "causes": "separate", "times": str(AGE)}
    return Taught(section, loss.sample, {"fit": fit}, "inspection-fractions")


SPACING = Lesson(
    "inspection",
    "Inspection (Guo)",
    "What is lost when failures are only found at inspections?",
    (
        Control("spacing", "Hours between inspections", steps(100, 3000, 100), 700),
        Control("inspections", "Inspections", range(1, 21), 3),
        Control("units", "Units", (12, 25, 50, 100, 200, 500), 50),
    ),
    _spacing,
    (
        Explanation(
            "Guo estimates an exponential mean θ from k inspections that are d apart, and from "
            "one look at each unit. Information is the inverse of the estimate's variance: "
            "keeping 50% means that twice the units are needed. It is given as a share of that "
            "from the exact failure time of every unit. With x = d/θ, the first factor is the "
            "share that fails by the end, and the second is the cost of grouping.",
            r"\left(1 - e^{-kx}\right) \left(\frac{x/2}{\sinh(x/2)}\right)^2",
        ),
        Explanation(
            "Where each unit is looked at only once, the units are shared out evenly among the "
            "same k times. The spacing that is best depends on θ, which a real plan must guess."
        ),
    ),
    {
        "You can inspect only once. When should you?": (
            "At about 1.6 mean lives, when 80% have failed. That keeps 65% of the information. "
            "Much earlier nearly all work, and much later nearly all have failed."
        ),
        "With 4 inspections 200 hours apart, would you pay for exact times or a longer test?": (
            "A longer test. Exact times would win back 0.2 points, while ending at 800 hours "
            "loses 45."
        ),
    },
    "One test under this plan.",
)
WITHDRAWING = Lesson(
    "progressive-inspection",
    "Inspection with withdrawals (Gadhvi and Bhimani)",
    "What does it cost to withdraw units at each inspection?",
    (
        Control("inspections", f"Inspections in {END} hours", INSPECTIONS, 12),
        Control("withdrawn", "Survivors withdrawn at each (%)", (0, 1, 2, 5, 10, 15, 20, 30), 5),
        Control("units", "Units", (50, 100, 200, 370, 1000), 370),
    ),
    _withdrawing,
    (
        Explanation(
            "Gadhvi and Bhimani inspect 370 transistors 12 times in 600 hours, and withdraw a few "
            "each time. Each of two causes lets a unit survive an hour with chance q, and Q is "
            "the product of the two. The fit to their table is the truth here. An inspection "
            "shows only how many failed from each cause since the last.",
            r"P(\text{cause } j \text{ in } (a, b]) = c_j\,(Q^a - Q^b), \quad "
            r"c_j \propto \frac{1 - q_j}{q_j}",
        ),
        Explanation(
            "Information is the inverse of the estimate's variance. It is given as a share of that "
            "from watching every unit in every hour of the same test. A withdrawn unit counts in "
            "full until it leaves, and then no more."
        ),
    ),
    {
        "Do more inspections always give a better estimate?": (
            "Only if no unit leaves. With 10% withdrawn each time, 3 inspections beat 12, as each "
            "further one removes units and sharpens the times very little."
        ),
        "Do the withdrawals bias the estimate?": (
            "Not if the units are picked at random among the survivors: they cost precision only. "
            "Taking out those that look worn would make the rest seem too reliable."
        ),
    },
    "One test under this plan.",
)
