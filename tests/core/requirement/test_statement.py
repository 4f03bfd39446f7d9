import pytest

from core.errors import AnalysisError
from core.requirement import read_requirement
from core.requirement.units import UsageNeeded


@pytest.mark.parametrize(
    ("text", "reliability", "life", "quantity"),
    [
        ("B10 of at least 5,000 hours", 0.9, 5000, "B10"),
        ("b0.1>=2.5e3h.", 0.999, 2500, "B0.1"),
        ("L10 life ≥ 5k hrs", 0.9, 5000, "B10"),
        ("B1 life must be at least 90 minutes", 0.99, 1.5, "B1"),
        ("B10 5000", 0.9, 5000, "B10"),
        ("B10 shall exceed 5000 operating hours", 0.9, 5000, "B10"),
        ("B10 not less than 5000 hours of operation", 0.9, 5000, "B10"),
        ("B10: 5000 hours minimum", 0.9, 5000, "B10"),
        ("R90/C95 at 700 hours", 0.9, 700, "survival(700)"),
        ("at most 1,500 ppm fail by 700 hours", 0.9985, 700, "survival(700)"),
        ("99% survive 700", 0.99, 700, "survival(700)"),
        ("At least 99.9 % of units must last for 1,200.5 hours", 0.999, 1200.5, "survival(1200.5)"),
        ("95% reliability at 700 hours", 0.95, 700, "survival(700)"),
        ("reliability of at least 0.95 at 700 h", 0.95, 700, "survival(700)"),
        ("R(700) >= 0.95", 0.95, 700, "survival(700)"),
        ("reliability at 700 hours of at least 95%", 0.95, 700, "survival(700)"),
        ("no more than 2% fail within 700 hours", 0.98, 700, "survival(700)"),
    ],
)
def test_the_usual_ways_to_say_it(text, reliability, life, quantity):
    found = read_requirement(text, unit="hours")
    assert (found.reliability, found.life, found.quantity) == (reliability, life, quantity)
    assert found.confidence == 0.95


def test_a_confidence_in_the_words_is_the_one_used():
    text = "99% survive 2 years with 90% confidence at 8 hours a day"
    found = read_requirement(text, unit="hours", confidence=0.99)
    assert (found.confidence, found.life) == (0.9, 2 * 365.25 * 8)
    assert read_requirement("R99C90 at 5", confidence=0.99).confidence == 0.9
    assert str(found) == "99% survive 5,844 hours (2 years at 8 hours per day)"


@pytest.mark.parametrize(
    ("life", "unit", "expected"),
    [
        ("2 years", "days", 730.5),
        ("2 years", "months", 24),
        ("3 weeks", "Days", 21),
        ("1000 miles", "km", 1609.344),
        ("2 million cycles", "kilocycles", 2000),
        ("20 million revolutions", "million revolutions", 20),
        ("2 years at 15,000 km a year", "km", 30_000),
        ("2 years at 100 miles per month", "km", 2400 * 1.609344),
        ("5000 hours at 10 hours/day", "days", 500),
        ("600 cycles at 3 cycles an hour", "hours", 200),
        ("5000 km", "1000 km", 5),
        ("5000 miles", "thousands of km", 8.04672),
        ("2 million cycles", "x1000 cycles", 2000),
        ("5000 hours", "10^3 h", 5),
        ("1 flight", "flights", 1),
    ],
)
def test_a_life_is_converted_to_the_unit_of_the_data(life, unit, expected):
    assert read_requirement(f"99% survive {life}", unit=unit).life == pytest.approx(expected)


@pytest.mark.parametrize(
    ("life", "unit", "question", "expected"),
    [
        ("2 years", "hours", "How many hours per year?", 20),
        ("2 years", "km", "How many km per year?", 20),
        ("2 years", "cycles", "How many cycles per year?", 20),
        ("2 years", "1,000 km", "How many km per year?", 0.02),
        ("500 hours", "days", "How many hours per day?", 50),
        ("500 hours", "cycles", "How many cycles per hour?", 5000),
    ],
)
def test_what_depends_on_use_is_asked_and_the_answer_is_taken(life, unit, question, expected):
    with pytest.raises(UsageNeeded) as asked:
        read_requirement(f"99% survive {life}", unit=unit)
    assert asked.value.question == question
    answered = f"99% survive {life} {asked.value.answer(10)}"
    assert read_requirement(answered, unit=unit).life == expected


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("99% survive 2 years", "", "name no unit"),
        ("MTBF of 5000 hours", "hours", "not understood"),
        ("B10 of at most 5000 hours", "hours", "not understood"),
        ("10% fail by 5000 hours", "hours", "not understood"),
        ("B105000", "hours", "not understood"),
        ("B10 >= 5 000 hours", "hours", "not understood"),
        ("B10 >= -5", "hours", "not understood"),
        ("B10 >= 1,5", "hours", "not a plain number"),
        ("B10 >= 5.000 hours", "hours", "could mean 5 or 5000"),
        ("B10 >= 0", "hours", "life above 0"),
        ("100% survive 5", "hours", "below 100%"),
        ("R(700) >= 95", "hours", "below 100%"),
        ("B10 >= 5 with 40% confidence", "hours", "above 50%"),
        ("B10 >= 2 years at 30 hours a day", "hours", "A day does not have 30 hours"),
        ("B10 >= 2 years at 0 hours a day", "hours", "above 0"),
        ("B10 >= 2 years at 30 km a day", "hours", "does not lead from years to hours"),
        ("B10 >= 2 years at 8 hours a day", "days", "needs no rate"),
    ],
)
def test_refusals(text, unit, message):
    with pytest.raises(AnalysisError, match=message):
        read_requirement(text, unit=unit)


def test_a_life_does_not_run_into_a_unit_that_starts_with_a_number():
    assert read_requirement("B10 >= 5000 km", unit="1000 km").life_text == "5 × 1000 km"
