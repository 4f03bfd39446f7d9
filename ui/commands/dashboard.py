"""Starts the dashboard."""

import argparse
import importlib
import threading
import time
from pathlib import Path

from ui.catalogue import FIRST_PAGE, TOPICS

APP = Path(__file__).resolve().parents[2] / "app.py"
LOOPBACK = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument("--address", default=LOOPBACK, help="default: this machine only")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    from streamlit.web import cli

    flags = [f"--server.address={arguments.address}", "--server.fileWatcherType=none"]
    if arguments.address == LOOPBACK:
        flags += [f"--server.allowedHosts={host}" for host in ("localhost", LOOPBACK)]
    else:  # or Streamlit would ask an outside service for this machine's address
        flags.append(f"--browser.serverAddress={arguments.address}")
    if arguments.port is not None:
        flags.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        flags.append("--server.headless=true")
    threading.Thread(target=_warm_up, daemon=True).start()
    cli.main(["run", str(APP), *flags], prog_name="streamlit")
    return 0


def _warm_up() -> None:
    """Load the libraries while the browser loads the page, once the server has had its start."""
    time.sleep(0.4)
    # app.py starts with the same import, so an early visitor waits for this one to finish.
    importlib.import_module("ui.shell")
    TOPICS[FIRST_PAGE].module("widgets")
    importlib.import_module("ui.charts.style").new_figure("", "").add_scatter(x=[0])
