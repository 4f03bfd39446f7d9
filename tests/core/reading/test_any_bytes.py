"""Seeded property tests: a result or a message, and the same sample however a table is written."""

import csv
import io
import random
from typing import get_args

import numpy as np
import pytest

from core.reading import ReadOptions, Source, Unreadable, read
from core.reading.editing import edited
from core.reading.options import Role
from core.reading.templates import TEMPLATES
from tests.core.reading.tables import bad_rows, reading, workbook

TABLES = [template.text.encode() for template in TEMPLATES.values()]
PIECES = [
    *(bytes([byte]) for byte in b',;\t|"\n\r +-.:<>?0\x00\xff\xe4\x81'),
    *(
        word.encode()
        for word in ("1e999", "nan", "inf", "²", "٣", "A+B", "#N/A", "31/02/99", "\u2028")
    ),
]
HEADERS = [*get_args(Role), "failed", "censored", "A", "B", "A+B", "hours", "end date", "", "x"]
CELLS = [
    "", "0", "1", "2", "7", "1.5", "1,250", "-3", "9+", "<4", "1e308", "inf", "NA", "F", "S", "yes",
    "a+b", "?", "2024-01-05", "03/04/05", "45000", "Total", "5 h", "left", "-",
]  # fmt: skip


def result_or_message(content, options):
    """Also follows the reader's own offers: each must lead somewhere new."""
    for _ in range(4):
        try:
            sample = read(Source("any", content), options).sample
        except Unreadable as refusal:
            assert len(refusal.problem) > 20 and refusal.problem[-1] in ".?"
            if not refusal.choices:
                return "message"
            answered = options.answered(random.Random(len(content)).choice(refusal.choices).answer)
            assert answered != options, content
            options = answered
        else:
            assert sample.units > 0 and np.isfinite(sample.lower).all()
            return "result"
    return "message"


def damaged(chance, content):
    content = bytearray(content)
    for _ in range(chance.randint(1, 5)):
        at = chance.randrange(len(content))
        content[at : at + chance.choice([0, 1, 1, 8])] = chance.choice(PIECES)
    return bytes(content)


def random_table(chance):
    header = [
        chance.choice(["time", "lower", "start"]),
        *chance.choices(HEADERS, k=chance.randint(0, 4)),
    ]
    pools = [
        chance.sample(CELLS, 2) + chance.sample(CELLS[1:5], 2) * chance.choice([0, 3])
        for _ in header
    ]
    lines = [
        header,
        *([chance.choice(pool) for pool in pools] for _ in range(chance.randint(1, 6))),
    ]
    options = ReadOptions(
        columns={
            str(i + 1): chance.choice(get_args(Role))
            for i in range(len(header))
            if chance.random() < 0.15
        },
        counted_from_zero=chance.random() < 0.1,
        end_of_data=chance.choice([None, "2025-01-01"]),
        header_row=chance.choice([None, None, None, 0, 2]),
    )
    return "\n".join(map(";".join, lines)).encode(), options


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.thorough
def test_any_bytes_give_a_result_or_a_message(seed):
    chance = random.Random(seed)
    book = workbook(Data=[["time", "status"], [5, "F"], [8, "S"]])
    cases = [(damaged(chance, chance.choice(TABLES)), ReadOptions()) for _ in range(100)]
    cases += [(chance.randbytes(chance.randint(0, 60)), ReadOptions()) for _ in range(20)]
    cases += [(damaged(chance, book), ReadOptions()) for _ in range(10)]
    cases += [random_table(chance) for _ in range(150)]
    assert {result_or_message(*case) for case in cases} == {"result", "message"}


@pytest.mark.parametrize("seed", range(40))
def test_a_sample_survives_any_way_of_writing_it(seed):
    chance = random.Random(seed)
    size = chance.choice([3, 30, 400])
    time = [chance.randrange(1, 10**7) / 100 for _ in range(size)]
    failed = [chance.random() < 0.5 for _ in time]
    count = [chance.randint(1, 5) for _ in time]
    marks = str.maketrans(",.", chance.choice([",.", ".,", " ,", "'."]))
    number = chance.choice(["{:.2f}", "{:,.2f}"])
    codes = chance.choice([("S", "F"), ("0", "1"), ("no", "YES"), (" Suspended", "failure ")])
    columns = [
        [
            chance.choice(["Time", "HOURS", "Life (km)"]),
            *(number.format(t).translate(marks) for t in time),
        ],
        [chance.choice(["status", "Event", "failed"]), *(codes[each] for each in failed)],
        [chance.choice(["Qty", "count"]), *count],
        ["Remark", *chance.choices(["", "a, b; c", 'a "b"', "é\nx"], k=size)],
    ]
    chance.shuffle(columns)
    text = io.StringIO()
    quoting = chance.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    writer = csv.writer(text, delimiter=chance.choice(",;\t|"), quoting=quoting)
    writer.writerows(
        [["Field returns"], []] * chance.randint(0, 1) + list(zip(*columns, strict=True))
    )
    content = text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    first = reading(content)
    sample = first.sample
    assert (sample.lower.tolist(), sample.failed.tolist(), sample.count.tolist()) == (
        time,
        failed,
        count,
    )
    rewritten = edited(Source("a.csv", content), ReadOptions(), first.understood.table, changed={})
    assert read(*rewritten).sample.digest == sample.digest


def test_edits_keep_the_row_numbers():
    content = b"Title\n\ntime,status\n5,F\nx,F\n7,F\n1,250,F\nTotal,\n"
    table = reading(content, skip_bad_rows=True).understood.table
    source, options = edited(
        Source("a.csv", content),
        ReadOptions(),
        table,
        changed={5: {"time": "6"}},
        added=[{"time": "9", "status": "S"}],
        deleted=[4],
    )
    assert source.name == "a (edited).csv"
    assert list(bad_rows(source.content, **options.model_dump())) == [7]
    assert read(source, options.changed(skip_bad_rows=True)).sample.lower.tolist() == [6, 7, 9]


def test_a_download_runs_no_formula_and_reads_back_the_same():
    content = b"time;cause\n1,5;=1+1\n2;@x\n3;-2+3\n"
    first = reading(content)
    source, _ = edited(
        Source("a", content), ReadOptions(), first.understood.table, changed={}, inert=True
    )
    assert source.content.endswith(b"1,5;'=1+1\n2;'@x\n3;'-2+3\n")
    assert read(source).sample.digest == first.sample.digest
