"""What is said beside any measure of coverage."""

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
