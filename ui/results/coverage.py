"""What is said beside any measure of coverage."""

from core.confidence import Confidence
from ui.results.section import Explanation

SCORING = Explanation(
    "Coverage is the share of simulated samples whose interval contains the value that generated "
    "them. Its Monte Carlo error is that of a proportion. A method misses too often, or is wider "
    "than needed, when it is off the level by more than 2.5 such errors and by more than a fifth "
    "of the stated error rate. A sample with no interval counts as a miss.",
    r"\text{error} = \sqrt{c\,(1-c)/\text{samples}}",
)
CAPTION = "Bars are two Monte Carlo errors. A cross marks a method that misses too often."
WIDTHS = "Compare widths only among methods that keep their level."
TAILS = (
    "A lower limit that is too high promises more than the product gives. Each side should miss as "
    "often as the dashed line. Bars are two Monte Carlo errors."
)


def tails(confidence: Confidence) -> dict[str, str]:
    """The columns of the sides that were asked for, and what a miss there means."""
    sides = {
        "lower": ("Truth below %", "the lower limit is too high"),
        "upper": ("Truth above %", "the upper limit is too low"),
    }
    return dict(each for side, each in sides.items() if confidence.side in ("two", side))
