"""Tells columns that count units from columns that describe them.

'time, A, B, censored' is a life table; 'time, censored, torque, speed' is one unit a row.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..phrases import named, quoted
from .columns import Column
from .counts import require_no_running_total
from .cues import says_only
from .labels import combined_causes
from .options import Role
from .role_book import FAILURE_ROLES, STOCK_ROLES, RoleBook, what
from .vocabulary import MAY_COUNT_FAILURES, YES_IS_CENSORED, bare, words


@dataclass
class CountColumns:
    """Columns of whole numbers, by what their names say that they count."""

    failures: list[Column]
    survivors: list[Column]
    sizes: list[Column]  # all the units, in some sense
    unnamed: list[Column]


def find_life_table(book: RoleBook) -> None:
    """Gives out the roles of all the counts, if the rows are periods and not units."""
    chosen = book.has(*FAILURE_ROLES)
    by_unit = book.has("status", "count", "start", "running-time", "start-reading", "last-seen")
    if not chosen and (by_unit or any(map(_is_surely_status, book.free()))):
        return
    combined = [] if book.has("cause") else combined_causes(book.free() + book.all("failures"))
    columns = [column for column in book.free() if column in combined or _may_count(column)]
    columns = [c for c in columns if c in combined or not _is_a_sum(book, c, columns)]
    stock = _falling_stock(book, columns)
    counts = _sorted_by_name([c for c in columns if not stock or c is not stock[0]], combined)
    failures = counts.failures + counts.unnamed if combined else counts.failures
    if not (chosen or combined):
        sized = any(c.usual in STOCK_ROLES or c.hints("at-risk", "inspected") for c in counts.sizes)
        find = _named_failures if failures else _unnamed_failures
        if not (failures := find(book, counts, sized or bool(stock) or book.has(*STOCK_ROLES))):
            return
    for column in failures:
        book.give(column, "cumulative" if column.hints("cumulative") else "failures")
    if stock:
        book.give(*stock)
    for column in counts.survivors:
        _account_for_survivors(book, column)
    for column in counts.sizes:
        _account_for_size(book, column)
    _account_for_rest(book, columns)
    _require_no_survivors_among_causes(book)
    guessed = [column for column in book.all("failures") if not book.is_chosen(column)]
    if guessed and not book.has("at-risk", "remaining", "inspected", "passed"):
        require_no_running_total(book, guessed, "failures", rows=4 if book.has("removed") else 3)


def counts_all_failures(column: Column) -> bool:
    """Unlike the name of a cause."""
    return (
        column.usual == "failures"
        or bare(column.name) in MAY_COUNT_FAILURES
        or (
            column.hints("failed", "cumulative")
            and not column.hints("cause", "damage")
            and says_only(column.name, "failed", "count", "things", "cumulative", "id", "derived")
        )
    )


def _may_count(column: Column) -> bool:
    if not column.filled.any():
        return _counts_survivors(column)
    if (
        not column.holds_counts
        or column.usual == "entry"
        or column.hints("entry")
        or "%" in column.name
    ):
        return False
    if column.is_label and (column.hints("id", "remark") or column.numbers_the_rows):
        return False
    if column.hints("derived") and not column.hints("total"):
        return column.hints("cumulative", "inspected", "at-risk")
    return not column.hints("time") or _counts_survivors(column) or column.hints("at-risk")


def _is_surely_status(column: Column) -> bool:
    may_count = bare(column.name) in MAY_COUNT_FAILURES | YES_IS_CENSORED | {"censor"}
    stated = column.usual == "status" and bool(column.filled.any())
    return column.holds_states or (stated and not (may_count and column.holds_numbers))


def _counts_survivors(column: Column) -> bool:
    stock = column.usual in STOCK_ROLES
    return not stock and (
        column.usual == "removed" or column.hints("running", "censor", "withdrawn")
    )


def _counts_all_units(column: Column) -> bool:
    if column.hints("failed", "cumulative"):
        return False
    things = column.hints("things") and not column.hints("damage")  # 'pump' may be a cause
    hinted = column.hints("at-risk", "remaining", "inspected", "count", "total")
    return things or hinted or column.usual in ("count", *STOCK_ROLES)


def _sorted_by_name(columns: list[Column], combined: list[Column]) -> CountColumns:
    survivors = [c for c in columns if c not in combined and _counts_survivors(c)]
    sizes = [c for c in columns if c not in combined + survivors and _counts_all_units(c)]
    rest = [column for column in columns if column not in survivors + sizes]
    if not rest:  # a total of nothing else that is in the table
        rest = [column for column in sizes if column.hints("total")]
        sizes = [column for column in sizes if column not in rest]
    failures = [
        column
        for column in rest
        if column in combined or column.hints("failed") or counts_all_failures(column)
        # Beside 'wear', 'fracture' is one cause among others.
        if column in combined or len(rest) == 1 or not column.hints("damage")
    ]
    unnamed = [c for c in rest if c not in failures and not c.hints("covariate", "group")]
    return CountColumns(failures, survivors, sizes, unnamed)


def _sum(columns: list[Column]) -> Floats:
    return np.nansum([column.values for column in columns], axis=0)


def _is_a_sum(book: RoleBook, column: Column, columns: list[Column]) -> bool:
    """Of other columns, across the row or down the table."""
    others = [c for c in columns + book.all("failures") if c is not column]
    others = [c for c in others if not c.hints("cumulative", "covariate", "group", "total")]
    failing = [c for c in others if not (_counts_survivors(c) or _counts_all_units(c))]
    if not failing or column.hints("inspected"):
        return False
    own = _sum([column])
    if column.hints("total") and np.array_equal(own, _sum(others)):
        return True
    if column.hints("failed", "total") and not all(map(counts_all_failures, failing)):
        causes = [c for c in failing if not counts_all_failures(c)]
        if np.array_equal(own, _sum(causes)) and (len(causes) > 1 or counts_all_failures(column)):
            return True
    return len(own) > 2 and own[-1] > own[0] > 0 and np.array_equal(own, np.cumsum(_sum(failing)))


def _excess_fall(book: RoleBook, column: Column, gone: list[Column]) -> dict[Role, Floats]:
    """How much more the column falls than by the units `gone`, were it each kind of stock."""
    onward, values = np.diff(book.times) > 0, _sum([column])
    fall, lost = -np.diff(values), _sum(gone) + np.zeros(len(values))
    return {
        "at-risk": np.r_[(fall - lost[:-1])[onward], min(0, (values - lost).min())],
        "remaining": np.r_[(fall - lost[1:])[onward], 0],
    }


def _stock_roles(book: RoleBook, column: Column, gone: list[Column] | None = None) -> list[Role]:
    """The kinds of stock that the column could be."""
    gone = gone or book.all("failures", "removed")
    return [role for role, extra in _excess_fall(book, column, gone).items() if extra.min() >= 0]


def _falling_stock(book: RoleBook, columns: list[Column]) -> tuple[Column, Role] | None:
    """A column that falls by just the units that the others count, whatever it is called."""
    counts = [c for c in columns if not (_counts_all_units(c) or c.hints("covariate", "group"))]
    for column in [] if book.has(*STOCK_ROLES) else columns[:20]:
        gone = [c for c in counts + book.all("failures", "removed") if c is not column]
        steps = 2 if column.known.max(initial=0) > 15 else 4  # small numbers agree by chance
        falls = _excess_fall(book, column, gone).items()
        exact = [role for role, extra in falls if len(extra) > steps and not extra.any()]
        if len(exact) == 1 and np.ptp(_sum([column])) > 2 and column.usual not in STOCK_ROLES:
            return column, exact[0]
    return None


def _named_failures(book: RoleBook, counts: CountColumns, sized: bool) -> list[Column]:
    """The columns named for failures, unless they say whether and not how many."""
    failures, (distinct, ordered, even) = counts.failures, book.spacing
    survivors = counts.survivors + book.all("removed")
    lower, upper = book.one("lower"), book.one("upper")
    adjoining = lower and upper and np.array_equal(lower.values[1:], upper.values[:-1])
    periods = ordered and not counts.sizes and (survivors or (adjoining and len(book.times) > 1))
    by_cause = not all(map(counts_all_failures, failures))
    if sized or periods or any(column.glance and not column.holds_yes_no for column in survivors):
        return failures
    if any(column.holds_yes_no for column in failures):
        several = len(failures) > 1 and by_cause
        return (
            failures if even and (several or all(c.usual == "failures" for c in failures)) else []
        )
    first = failures[0]
    coded = len(failures) == 1 and first.usual != "failures" and first.known.max(initial=0) <= 2
    if (lower or first.hints("cumulative") or not coded) and (
        distinct or counts_all_failures(first)
    ):
        return failures + counts.unnamed if by_cause and ordered else failures
    if ordered:
        problem = f"{quoted(first.name)} may count failures, or be a status code."
        raise what(problem, [first], ["failures", "status"])
    return []


def _unnamed_failures(book: RoleBook, counts: CountColumns, sized: bool) -> list[Column]:
    """Whole numbers under any name are failures by cause, where the rest says 'life table'."""
    unnamed = [
        column
        for column in counts.unnamed
        if sized or not column.name.startswith("column ")
        if len(column.name) == 1 or len(column.known) < 4 or not column.numbers_the_rows
    ]
    if not unnamed or book.has("cause"):
        return []
    distinct, ordered, even = book.spacing
    survivors = counts.survivors + book.all("removed")
    counted_out = [column for column in survivors if column.glance and not column.holds_yes_no]
    censored = (survivors and book.has("lower")) or any(c.usual != "removed" for c in counted_out)
    if sized or (censored and distinct):
        return unnamed
    small = all(np.any(_sum([column]) == 0) for column in unnamed)
    flagged = not survivors and any(column.holds_yes_no for column in unnamed)
    if len(unnamed) > 1 and not counts.sizes and (even or (ordered and small and not flagged)):
        return unnamed
    too_many = counts.sizes and np.any(_sum(unnamed) > _sum(counts.sizes[:1]))
    periods = ordered or (distinct and (counted_out or even or (small and survivors)))
    if flagged or too_many or not periods:
        return []
    role: Role = "failures" if survivors or counts.sizes or len(unnamed) > 1 else "count"
    roles: list[Role] = [role, "cumulative", "removed", "status", "ignore"]
    if len(book.table.columns) == 2:
        roles.append("running-time")
    if unnamed[0].hints("total") and unnamed[0].rises:
        roles.insert(0, "cumulative")
    elif not (even or small or survivors or book.has("lower") or _sum(unnamed).min() < 4):
        roles.insert(0, "ignore")
    raise what(f"{named(c.name for c in unnamed)} may count units.", unnamed, roles)


def _account_for_survivors(book: RoleBook, column: Column) -> None:
    """'Survivors' of 90, 85, 80 may be the same units, counted again at each inspection."""
    left = column.usual == "removed" and not column.hints("running")
    left |= column.hints("withdrawn", "censor") or "suspen" in words(column.name)
    if left or np.count_nonzero(_sum([column])) < 2:
        book.give(column, "removed")
    elif not book.has(*STOCK_ROLES):
        fitting = _stock_roles(book, column)
        roles: list[Role] = [role for role in fitting if role == "remaining"]
        if re.search(r"pass|\bok\b|good", words(column.name)):
            roles.append("passed")
        problem = f"The table counts failures, and {quoted(column.name)} counts working units."
        raise what(problem, [column], [*roles, "removed", "passed", *fitting, "ignore"])


def _account_for_size(book: RoleBook, column: Column) -> None:
    failed, values = _sum(book.all(*FAILURE_ROLES)), _sum([column])
    covers, constant = bool(np.all(values >= failed)), np.ptp(values) == 0
    fitting, inspected = _stock_roles(book, column), column.hints("inspected")
    if book.has(*STOCK_ROLES):
        book.give(column, "ignore")
    elif book.has("cumulative") and constant and covers and not inspected:
        book.give(column, "on-test")
    elif column.usual in STOCK_ROLES:
        book.give(column, column.usual)
    elif inspected and covers and not fitting and not constant:
        book.give(column, "inspected")
    elif column.hints("at-risk") and "at-risk" in fitting and not constant:
        book.give(column, "at-risk")
    else:
        roles = list(fitting)
        if constant and values[0] >= failed.sum() and not inspected:
            roles.append("on-test")
        if covers:
            roles.append("inspected")
        problem = f"The table counts failures, and {quoted(column.name)} counts other units."
        raise what(problem, [column], [*roles, "ignore", "removed", *STOCK_ROLES, "failures"])


def _account_for_rest(book: RoleBook, columns: list[Column]) -> None:
    """Any count that is left out of a life table loses its units."""
    causes = [c for c in book.all("failures") if not counts_all_failures(c)]
    groups = [c for c in book.all("group") if c.holds_counts and not book.is_chosen(c)]
    for column in [c for c in book.free() if c in columns] + groups:
        varies = len(set(column.known)) > max(3, 0.7 * len(column.known))
        describes = (column.hints("covariate", "group") or column in groups) and not varies
        if (describes and not causes) or bare(column.name) == "group":
            continue
        roles: list[Role] = ["failures"] if causes else []
        stocks = () if book.has(*STOCK_ROLES) else STOCK_ROLES
        if stocks and not describes:
            roles += _stock_roles(book, column)
            if np.all(column.values >= _sum(book.all("failures"))):
                roles.append("inspected")
        roles += (
            ["ignore", "removed"] if book.has("removed") or not stocks else ["removed", "ignore"]
        )
        raise what(
            f"{quoted(column.name)} may count units, like "
            f"{named(c.name for c in book.all(*FAILURE_ROLES))}.",
            [column],
            [*roles, "failures", *stocks, "group"],
            *((cause, "failures") for cause in causes),
        )


def _require_no_survivors_among_causes(book: RoleBook) -> None:
    causes = book.all("failures")
    if len(causes) < 2 or book.has("removed", *STOCK_ROLES) or combined_causes(causes):
        return
    for column in causes[:20]:
        others = [cause for cause in causes if cause is not column]
        values, rest = _sum([column]), _sum(others)
        roles = _stock_roles(book, column, others) if len(values) > 2 and values[0] > 15 else []
        if values[-1] > max(3 * values[:-1].max(initial=0), 8) and len(values) > 2:
            roles.append("removed")
        if len(values) > 3 and np.all(values > rest) and values.sum() > 2.5 * rest.sum():
            roles += ["failures", "inspected"] if column.hints("damage") else ["inspected"]
        if roles and not book.is_chosen(column):
            raise what(
                f"No column counts survivors, but {quoted(column.name)} looks as if it does.",
                [column],
                [*roles, "failures", "removed", *STOCK_ROLES, "ignore"],
                *((cause, "failures") for cause in others),
            )
