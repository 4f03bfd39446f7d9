import contextlib
import io

import pytest

from core.examples import FOLDER
from ui.catalogue import TOPICS
from ui.commands.console import write
from ui.commands.parser import run


def pipe():
    return io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="")


def piped(*words):
    with contextlib.redirect_stdout(stream := pipe()), contextlib.suppress(SystemExit):
        run([str(word) for word in words])
    stream.flush()
    return stream.buffer.getvalue()


def test_signs_are_spelled_out_and_names_come_as_near_as_the_pipe_allows():
    write("p ≤ 0.005 ±1, 40 °C: Müller, Dvořák, 軸", stream := pipe())
    said = stream.buffer.getvalue().decode("cp1252")
    assert said == "p <= 0.005 +/-1, 40 deg C: Müller, Dvorák, \\u8ef8\n"


def test_a_verdict_reaches_a_windows_pipe_in_plain_letters():
    said = piped("fit", FOLDER / "weak_capacitors.csv", "--model", "weibull")
    assert b"does not fit these data (p <= 0.005)" in said
    assert said.isascii() and b"\\u" not in said


@pytest.mark.parametrize("verb", [verb.name for each in TOPICS.values() for verb in each.verbs])
def test_so_does_the_help(verb):
    assert piped(verb, "--help").startswith(b"usage")
