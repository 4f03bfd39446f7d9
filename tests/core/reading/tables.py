"""Tables written in a line, and samples as plain rows."""

import io
import math

import pytest
from openpyxl import Workbook

from core.reading import ReadOptions, Source, Unreadable, read

RUNNING = math.inf


def reading(table, **options):
    """`table` is bytes, or text in which ' / ' ends a row."""
    content = table if isinstance(table, bytes) else table.replace(" / ", "\n").encode()
    found = read(source := Source("table.csv", content), ReadOptions(**options))
    # Saved projects rely on this, whatever the layout.
    assert read(source, found.explicit).sample.digest == found.sample.digest
    return found


def rows(table, *columns, **options):
    """(lower, upper) for each row, then the named columns of the sample."""
    sample = reading(table, **options).sample
    extra = [
        [sample.cause_name(mask) for mask in sample.cause]
        if name == "cause"
        else getattr(sample, name).tolist()
        for name in columns
    ]
    return list(zip(sample.lower.tolist(), sample.upper.tolist(), *extra, strict=True))


def times(table, **options):
    return [lower for lower, _ in rows(table, **options)]


def notes(table, **options):
    return " ".join(reading(table, **options).notes)


def refusal(table, **options):
    with pytest.raises(Unreadable) as caught:
        reading(table, **options)
    return caught.value


def answers(table, *columns, **options):
    """The rows under each answer that the reader offers."""
    asked = refusal(table, **options)
    return [
        rows(table, *columns, **ReadOptions(**options).answered(choice.answer).model_dump())
        for choice in asked.choices
    ]


def bad_rows(table, **options):
    faults = refusal(table, **options).understood.bad_rows
    return dict(zip(faults["row"], faults["reason"], strict=True))


def workbook(prepare=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    if prepare:
        prepare(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
