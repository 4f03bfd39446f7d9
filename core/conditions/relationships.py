"""How life depends on a stress: ln(life) is straight against a transform x of it."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import AnalysisError
from ..phrases import quoted
from ..scales import POSITIVE, REAL, Scale

KELVIN_PER_EV = 11604.518  # 1/k, which makes the slope an activation energy in eV
ARRHENIUS = "arrhenius"  # with the unit still to be read from the column


@dataclass(frozen=True)
class Degrees:
    """A unit of temperature: `zero` is absolute zero, and `size` one degree, in kelvin."""

    name: str
    symbol: str
    zero: float
    size: float = 1.0

    def kelvin(self, value: Floats) -> Floats:
        return (value - self.zero) * self.size

    def from_kelvin(self, kelvin: Floats) -> Floats:
        return kelvin / self.size + self.zero

    @property
    def scale(self) -> Scale:
        """Its link is −x, so as to rise with the temperature."""
        return Scale(
            self.zero,
            np.inf,
            lambda value: -KELVIN_PER_EV / self.kelvin(value),
            lambda link: np.where(link >= 0, np.inf, self.from_kelvin(-KELVIN_PER_EV / link)),
            lambda link: KELVIN_PER_EV / link**2 / self.size,
        )


DEGREES = {
    "c": Degrees("celsius", "°C", -273.15),
    "f": Degrees("fahrenheit", "°F", -459.67, 5 / 9),
    "k": Degrees("kelvin", "K", 0.0),
}


@dataclass(frozen=True)
class Relationship:
    """x is `sign` times the link of the `scale`. Categories have no scale."""

    name: str
    label: str
    slope_meaning: str
    scale: Scale | None = None
    sign: float = 1.0
    degrees: Degrees | None = None


POWER = Relationship("power", "Inverse power", "the exponent: life ∝ stress to this", POSITIVE)
LINEAR = Relationship("linear", "Linear", "the change in ln(life) for one unit more", REAL)
CATEGORY = Relationship("category", "Categories", "ln of the life ratio")
RELATIONSHIPS = {
    each.name: each
    for each in (
        *(
            Relationship(
                f"{ARRHENIUS}-{unit.name}",
                f"Arrhenius, {unit.symbol}",
                "the activation energy, in eV",
                unit.scale,
                -1.0,
                unit,
            )
            for unit in DEGREES.values()
        ),
        POWER,
        LINEAR,
        CATEGORY,
    )
}

_UNIT_WORDS = {"c": "celsius|centigrade", "f": "fahrenheit", "k": "kelvins?"}
_BEFORE_A_LETTER = "deg(?:rees?)?|grad|temp(?:eratur[ea]?)?|t"
_TEMPERATURE = re.compile(r"\b(temp(eratur\w*)?|celsius|fahrenheit|kelvins?|oven|deg ?[cfk])\b")
_LOAD = re.compile(
    r"\b(\w*volts?|voltage|kv|v|spannung|tension|load|stress|strain|pressure|mpa|ksi|psi|current"
    r"|amps?|amperes?|force|torque|stroke|amplitude)\b"
)


class UnclearTemperature(AnalysisError):
    """Nothing says whether the `column` is in °C, °F or K."""

    def __init__(self, column: str) -> None:
        self.column = column
        super().__init__(
            f"Is the temperature {quoted(column)} in °C, °F or K? Its header does not say, and "
            "the answer changes every result.",
            remedy=f"Give its relationship as {', '.join(list(RELATIONSHIPS)[:2])} or "
            f"{ARRHENIUS}-kelvin.",
        )


def relationship_named(name: str, column: str, unit: str = "") -> Relationship:
    """`unit` is whatever was written beside the column's numbers, or under its header."""
    name = name.strip().lower()
    if name == ARRHENIUS:
        found = degrees_in(column) | degrees_in(unit)
        if len(found) != 1:
            raise UnclearTemperature(column)
        name = f"{ARRHENIUS}-{found.pop().name}"
    if name not in RELATIONSHIPS:
        known = ", ".join([ARRHENIUS, *RELATIONSHIPS])
        raise AnalysisError(f"There is no relationship {quoted(name)}. Choose from: {known}.")
    return RELATIONSHIPS[name]


def degrees_in(text: str) -> set[Degrees]:
    """The units that a header names. A lone letter may name an oven, so it needs a sign."""
    plain = _spaced(text)
    return {
        unit
        for letter, unit in DEGREES.items()
        if re.search(
            rf"\b({_UNIT_WORDS[letter]})\b|(°|\b({_BEFORE_A_LETTER})( in)?) ?{letter}\b"
            rf"|[(\[] ?o?{letter} ?[)\]]|^o?{letter}$",
            plain,
        )
    }


def usual_relationship(column: str, unit: str = "") -> str:
    """What engineers take for a stress of this name, or a blank if the name suggests none."""
    text = _spaced(f"{column} {unit}")
    if _TEMPERATURE.search(text) or "°c" in text or "°f" in text or degrees_in(unit):
        return ARRHENIUS
    return POWER.name if _LOAD.search(text) else ""


def _spaced(text: str) -> str:
    text = text.replace("℃", "°C").replace("℉", "°F").replace("º", "°").replace("˚", "°")
    apart = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_./,-]", " ", text)
    return " ".join(apart.lower().split())
