"""The `hazardlab` command."""

import sys
from pathlib import Path


def main() -> int:
    # Streamlit imports `core` and `ui` from the app's folder. Do the same, so that a class has
    # one identity in this process however it was reached.
    root = str(Path(__file__).resolve().parent.parent)
    if sys.path[0] != root:
        sys.path.insert(0, root)
    from ui.commands.parser import run

    return run(sys.argv[1:])
