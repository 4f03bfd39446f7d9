"""Lists and counts inside messages."""

from collections.abc import Iterable

LISTED = 8


def listed(items: Iterable[object], *, most: int | None = None, total: int | None = None) -> str:
    """Such as 'a, b and c'. Past the `most`, of a `total` that may not all be given, '5 more'."""
    words = [str(item) for item in items]
    total = total or len(words)
    if most is not None and total > most:
        words = [*words[:most], f"{total - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    """Users' text inside a message: on one line, short, and without control characters."""
    shown = "".join(char if char.isprintable() else " " for char in text[:60])
    return f"'{shown}{'…' if len(text) > 60 else ''}'"


def named(names: Iterable[str]) -> str:
    return listed(map(quoted, names), most=LISTED)
