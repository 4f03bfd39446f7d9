"""A requirement, and reading one from the words in which people state it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from ..confidence import require_confidence
from ..errors import AnalysisError
from ..phrases import percent, quoted, time_text
from .units import MULTIPLIERS, Usage, in_data_unit, unit_name

EXAMPLES = "'B10 of at least 5,000 hours' or '99% survive 2 years'"
NUMBER = r"(?:\d[\d,.]*|\.\d+)(?:e[+-]?\d{1,2})?"
AT_LEAST = (
    r"(?:(?:of|is|(?:must|shall|should)(?: be)?) )?"
    r"(?:at least|not? less than|exceeds?|>=|>|≥|=|:|of|is)?"
)
OR_MORE = re.compile(r" (?:minimum|at least|or (?:more|longer))$")
TIME = rf"(?P<life>{NUMBER}) ?(?P<unit>[^\W\d][^\d%<>=()]*?)?"
SHARE = rf"(?P<share>{NUMBER}) ?(?P<percent>%|percent)"
MAYBE_SHARE = SHARE + "?"
WHO = r"(?: of)?(?: the)?(?: units| parts)?(?: must| shall| should| may| to)?"
UNTIL = r"(?: (?:for|past|to|at|until|beyond|over|by|within|in|before|after))?(?: at least)?"
SURVIVE = r"(?:surviv(?:e|es|al)|last|reliab(?:le|ility))"
AT_MOST = r"(?:at most|not? more than|(?:less|fewer) than|under)"
B_LIFE = rf"[bl] ?(?P<share>{NUMBER})(?P<percent>)(?![\d,.])(?:[ -]life)? ?{AT_LEAST} ?{TIME}"
FAILING = rf"{AT_MOST} {SHARE}{WHO} fail(?:ed|ures)?{UNTIL} {TIME}"
SURVIVING = (
    rf"(?:at least )?{SHARE}{WHO} {SURVIVE}{UNTIL} {TIME}",
    rf"(?:reliability|r) ?{AT_LEAST} ?{MAYBE_SHARE}{UNTIL} {TIME}",
    rf"(?:reliability at |[rs] ?\( ?){TIME}(?: ?\))? ?{AT_LEAST} ?(?<![\d,.]){MAYBE_SHARE}",
)
CONFIDENCE = re.compile(rf",? (?:(?:with|at) )?(?:a )?({NUMBER}) ?% confidence(?: level)?")
SHORTHAND = re.compile(r"^r ?([1-9]\d(?:\.\d+)?) ?/? ?c ?([1-9]\d(?:\.\d+)?)\b")  # R95/C90
PER_MILLION = re.compile(rf"({NUMBER}) ?ppm\b")
USAGE = re.compile(rf",? (?:at|with) ({NUMBER}) ?([^\d/]+?)(?: an? | per | ?/ ?)([^\d/]+)$")


@dataclass(frozen=True)
class Requirement:
    """At least the `reliability` must be reached at the `life`, which is in the data's unit.

    It is judged on the B-life if stated `as_b_life`, and otherwise on the reliability.
    `converted` says how a life that was stated in another unit became this one.
    """

    reliability: float
    life: float
    confidence: float = 0.95
    as_b_life: bool = False
    unit: str = ""
    converted: str = ""

    def __post_init__(self) -> None:
        require_reliability(self.reliability)
        if not 0 < self.life < math.inf:
            raise AnalysisError("Give the requirement a life above 0.")
        require_confidence(self.confidence)

    def __str__(self) -> str:
        life = self.life_text + f" ({self.converted})" * bool(self.converted)
        if self.as_b_life:
            return f"{self.quantity} of at least {life}"
        return f"{percent(self.reliability, 9)} survive {life}"

    @property
    def life_text(self) -> str:
        return time_text(self.life, self.unit, 5 if self.converted else 7)

    @property
    def quantity(self) -> str:
        if self.as_b_life:
            return f"B{100 * (1 - self.reliability):.7g}"
        return f"survival({self.life:.15g})"

    @property
    def target(self) -> float:
        """What the quantity must reach."""
        return self.life if self.as_b_life else self.reliability


def require_reliability(reliability: float) -> None:
    if not 1e-9 <= reliability <= 1 - 1e-9:
        raise AnalysisError(
            f"No test can show a reliability of {100 * reliability:.12g}%.",
            remedy="Give one above 0% and below 100%, such as 95%, which as a fraction is 0.95.",
        )


def read_requirement(text: str, *, unit: str = "", confidence: float = 0.95) -> Requirement:
    """From words such as "99% survive 2 years at 3000 hours a year", for data in this `unit`.

    Words such as "with 90% confidence" take the place of `confidence`.
    """
    words = _spelled_out(text)
    confidence = stated_confidence(words) or confidence
    words, usage = CONFIDENCE.sub("", words, count=1), None
    if rate := USAGE.search(words):
        words = words[: rate.start()]
        usage = Usage(_amount(rate[1]), unit_name(rate[2]), unit_name(rate[3]))
        if not usage.amount:
            raise AnalysisError("Give the requirement a rate of use above 0.")
    words = OR_MORE.sub("", words)
    for pattern in (B_LIFE, FAILING, *SURVIVING):
        if match := re.fullmatch(pattern, words):
            share = _number(match["share"]) / (1 if match["percent"] is None else 100)
            stated, own = _life(match["life"], unit_name(match["unit"] or ""), unit)
            life, how = in_data_unit(stated, own, unit, usage)
            converted = f"{time_text(stated, own, 7)} {how}" if how else ""
            reliability = round(share if pattern in SURVIVING else 1 - share, 12)
            return Requirement(reliability, life, confidence, pattern == B_LIFE, unit, converted)
    raise AnalysisError(
        f"The requirement {quoted(text)} is not understood.", remedy=f"Write one like {EXAMPLES}."
    )


def stated_confidence(text: str) -> float | None:
    if not (match := CONFIDENCE.search(_spelled_out(text))):
        return None
    return require_confidence(_number(match[1]) / 100)


def _spelled_out(text: str) -> str:
    words = " ".join(text[:300].lower().split()).rstrip(".")
    words = SHORTHAND.sub(r"\1% reliability with \2% confidence", words)
    return PER_MILLION.sub(lambda match: f"{_amount(match[1]) / 1e4:.12g}%", words)


def _life(digits: str, unit: str, recorded: str) -> tuple[float, str]:
    first, _, rest = unit.partition(" ")
    if first in MULTIPLIERS and unit != unit_name(recorded):
        if unit_name(recorded).startswith(first) and not rest:  # '20 million' of millions
            return _amount(digits), ""
        return _amount(digits) * MULTIPLIERS[first], unit_name(rest)
    return _amount(digits), unit


def _amount(text: str) -> float:
    """Commas may group thousands, as they do on every page."""
    if re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", text):
        raise AnalysisError(
            f"'{text}' could mean {float(text):g} or {text.replace('.', '')}.",
            remedy="Write the one that you mean.",
        )
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text)
    return _number(text.replace(",", "") if grouped else text)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise AnalysisError(
            f"{quoted(text)} is not a plain number.", remedy="Use a decimal point, as in 2.5."
        ) from None
