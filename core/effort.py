"""Counts the work of likelihoods, so that a budget does not depend on the clock."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from .watching import checkpoint

# Seconds on the machine of docs/performance.md, with the arithmetic that goes with each sum.
A_SUM, A_TERM = 3.5e-4, 5e-8


class OverBudget(Exception):
    """The work was stopped."""


@dataclass
class Meter:
    limit: float = math.inf
    causes: int = 1  # every term has a part for each
    pace: float = 1.0  # for work that the sums do not show
    spent: float = 0.0


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


def count_sum(terms: float) -> None:
    checkpoint()
    if meter := _meter.get():
        meter.spent += meter.pace * (A_SUM + A_TERM * terms * meter.causes)
        if meter.spent > meter.limit:
            raise OverBudget


@contextmanager
def metered(limit: float = math.inf, causes: int = 1, pace: float = 1.0) -> Iterator[Meter]:
    token = _meter.set(meter := Meter(limit, causes, pace))
    try:
        yield meter
    finally:
        _meter.reset(token)
