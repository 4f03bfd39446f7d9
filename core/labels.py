"""Causes and groups given by name, turned into the codes that a Sample holds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .arrays import Bools, Ints
from .errors import AnalysisError
from .limits import MAX_CAUSES, require_at_most
from .phrases import named, quoted

MASKED = "unknown"  # how a failure with no recorded cause is named


def are_names(column: Any, known: Sequence[str]) -> bool:
    """Text is names, except for digits that stand for codes of `known` names."""
    if getattr(getattr(column, "dtype", None), "kind", "O") in "biuf":
        return False
    texts = {each for each in np.array(column, dtype=object).flat if isinstance(each, str)}
    return any(not (known and text.isdigit()) or text in known for text in texts)


def cause_masks(column: Any, known: Sequence[str], running: Bools) -> tuple[Ints, list[str]]:
    """A unit that is still `running` has no cause, whatever its entry says."""
    texts, causes, masks = _texts(column), list(known), {"": 0}
    if running.shape == texts.shape:
        texts = np.where(running, "", texts)
    for text in dict.fromkeys(texts.flat):
        masks[text] = 0
        if text in causes or text.lower() not in ("", "?", MASKED):
            for name in [text] if text in causes else filter(None, map(str.strip, text.split("+"))):
                masks[text] |= 1 << _position(name, causes, "cause", fixed=bool(known))
            require_at_most(len(causes), MAX_CAUSES, "causes", "Merge the rare ones.")
    return np.vectorize(masks.get, otypes=[np.int64])(texts), causes


def group_positions(column: Any, known: Sequence[str]) -> tuple[Ints, list[str]]:
    texts, groups = _texts(column), list(known)
    if "" in texts:
        raise AnalysisError("Some rows have no group. Name a group for every row.")
    positions = {
        text: _position(text, groups, "group", fixed=bool(known))
        for text in dict.fromkeys(texts.flat)
    }
    return np.vectorize(positions.get, otypes=[np.int64])(texts), groups


def _texts(column: Any) -> np.ndarray:
    import pandas as pd

    cells = np.array(column, dtype=object, ndmin=1)
    texts = ["" if pd.isna(each) else str(each).strip() for each in cells.flat]
    return np.array(texts, dtype=object).reshape(cells.shape)


def _position(name: str, names: list[str], what: str, *, fixed: bool) -> int:
    if name not in names:
        if fixed:
            raise AnalysisError(
                f"The {what} {quoted(name)} is not among {named(names)}. Add it to `{what}s`."
            )
        names.append(name)
    return names.index(name)
