"""Runs the command line in this process."""

import contextlib
import io
import json

from ui.commands.parser import run


def hazardlab(*words):
    """The exit status, the output and the error text."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(word) for word in words])
    return status, out.getvalue(), err.getvalue()


def hazardlab_json(*words):
    status, out, err = hazardlab(*words, "--json")
    assert status == 0, err
    return json.loads(out)
