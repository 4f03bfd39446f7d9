"""A required life in the unit of the data. What depends on how a product is used is asked."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..errors import AnalysisError
from ..phrases import number, quoted, singular, time_text
from ..reading.times import DAYS_IN
from ..reading.vocabulary import UNITS

# Hours are hours of running, which need not fill the calendar. Units convert only within a kind.
RUNNING = {name: DAYS_IN[name] for name in ("seconds", "minutes", "hours")}
CALENDAR = {name: days for name, days in DAYS_IN.items() if name not in RUNNING}
KINDS = (RUNNING, CALENDAR, {"km": 1.0, "miles": 1.609344}, {"cycles": 1.0, "kilocycles": 1000.0})
MULTIPLIERS = {"k": 1e3, "thousand": 1e3, "million": 1e6}
MULTIPLE = re.compile(r"[x×]? ?(?:10\^(\d)|(10+|1(?:,000)+)|(thousand|million)s?(?: of)?) (.+)")
IN_USE = re.compile(r"^(?:operating|running|service) | (?:of|in) (?:operation|use|service)$")


@dataclass(frozen=True)
class Usage:
    """So much of one `unit` for each of another, as in 3,000 hours a year."""

    amount: float
    unit: str
    per: str


class UsageNeeded(AnalysisError):
    """The requirement and the data measure different things: `unit`, and what it is used `per`."""

    def __init__(self, required: str, recorded: str) -> None:
        self.unit, self.per = (required, recorded) if recorded in CALENDAR else (recorded, required)
        self.question = f"How many {self.unit} per {singular(self.per)}?"
        nonstop = _nonstop(self.unit, self.per)
        super().__init__(
            f"The requirement is in {required} and the data are in {recorded}. {self.question}",
            remedy=f"End the requirement with '{self.answer(nonstop)}'"
            + (" for a unit that never stops, or with the real figure." if nonstop else "."),
        )

    def answer(self, amount: float | None) -> str:
        """The words that a requirement then ends with."""
        return f"at {f'{amount:.12g}' if amount else 'N'} {self.unit} per {singular(self.per)}"


def unit_name(text: str) -> str:
    words = IN_USE.sub("", " ".join(text.lower().split()))
    return UNITS.get(words, words)


def in_data_unit(life: float, unit: str, recorded: str, usage: Usage | None) -> tuple[float, str]:
    """The life, and how it was converted if it was. With no `unit`, it is in that of the data."""
    own, shown = unit_name(recorded), recorded
    if unit and not own:
        raise AnalysisError(
            f"The requirement is in {unit}, but the data name no unit of time.",
            remedy="Name theirs (on the Data page, by --unit or by unit=), or leave the unit out.",
        )
    if (factor := _factor(unit or own, own)) is not None:
        if usage:
            raise AnalysisError(
                "The requirement needs no rate of use, as it measures what the data do.",
                remedy="Leave the rate out.",
            )
        how = f"at {time_text(factor, shown, 7)} per {singular(unit)}"
        return _tidy(life * factor), "" if factor == 1 else how
    if usage is None:
        raise UsageNeeded(unit, _multiple(own)[1])
    if usage.amount > (_nonstop(usage.unit, usage.per) or usage.amount) * 1.003:  # a leap year
        raise AnalysisError(
            f"A {singular(usage.per)} does not have {time_text(usage.amount, usage.unit, 7)}.",
            remedy="Correct the rate of use.",
        )
    how = f"at {number(usage.amount, 7)} {usage.unit} per {singular(usage.per)}"
    ways = ((usage.per, usage.amount, usage.unit), (usage.unit, 1 / usage.amount, usage.per))
    for start, rate, end in ways:
        if (before := _factor(unit, start)) and (after := _factor(end, own)):
            return _tidy(life * before * rate * after), how
    raise AnalysisError(
        f"A rate of {quoted(how.removeprefix('at '))} does not lead from {unit} to {shown}.",
        remedy=f"End the requirement with '{UsageNeeded(unit, _multiple(own)[1]).answer(None)}'.",
    )


def _factor(unit: str, wanted: str) -> float | None:
    (times, unit), (wanted_times, wanted) = _multiple(unit), _multiple(wanted)
    ratio = times / wanted_times
    if unit.removesuffix("s") == wanted.removesuffix("s"):
        return ratio
    return next((ratio * k[unit] / k[wanted] for k in KINDS if unit in k and wanted in k), None)


def _multiple(unit: str) -> tuple[float, str]:
    """A header may count in "1000 km", "x1000 cycles" or "10^3 h"."""
    if not (match := MULTIPLE.fullmatch(unit)):
        return 1.0, unit
    power, digits, word, base = match.groups()
    if word:
        return MULTIPLIERS[word], unit_name(base)
    return 10.0 ** int(power) if power else float(digits.replace(",", "")), unit_name(base)


def _nonstop(unit: str, per: str) -> float | None:
    return DAYS_IN[per] / DAYS_IN[unit] if unit in DAYS_IN and per in CALENDAR else None


def _tidy(life: float) -> float:
    """Without the rounding errors that would move it across a whole period."""
    return float(f"{life:.12g}")
