from collections.abc import Mapping
from itertools import product


def corners(lesson):
    """Every slider at either end, with every option of a list."""
    for first in _ends(lesson.controls):
        for rest in _ends(lesson.controls_at(first)[len(first) :]):
            yield first | rest | ({"seed": 1} if lesson.random else {})


def _ends(controls):
    ends = [
        each.options if isinstance(each.options, Mapping) else (each.options[0], each.options[-1])
        for each in controls
    ]
    names = [each.name for each in controls]
    return [dict(zip(names, values, strict=True)) for values in product(*ends)]
