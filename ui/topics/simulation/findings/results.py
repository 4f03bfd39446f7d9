"""The headline results of a study of tests."""

from collections.abc import Iterable


def rejections_by_design(percentages: Iterable[float]) -> dict[str, float]:
    return {
        f"percentage rejected on design {n}": each for n, each in enumerate(percentages, start=1)
    }
