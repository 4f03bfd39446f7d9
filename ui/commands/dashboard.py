"""Starts the dashboard."""

import argparse
import gc
import importlib
import os
import threading
import time
from pathlib import Path

from ui.catalogue import FIRST_PAGE, TOPICS
from ui.commands.hosts import LOCAL_HOSTS, host_name, is_loopback, reachable_at
from ui.state.home import store_folder

APP = Path(__file__).resolve().parents[2] / "app.py"
LOOPBACK = "127.0.0.1"
SERVER_FIRST = 0.8  # seconds in which the server opens its port and hands the browser its scripts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument(
        "--address",
        type=host_name,
        default=LOOPBACK,
        help="default: this machine only; 0.0.0.0 serves its network",
    )
    parser.add_argument(
        "--allow-host",
        type=host_name,
        action="append",
        default=[],
        metavar="NAME",
        help="a further name under which the server is reached, such as a proxy's",
    )
    parser.add_argument("--in-memory", action="store_true", help="write no work to disk")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    gc.disable()  # imports leave next to no garbage, and looking for it takes a tenth of their time
    # The matrices are small and visitors share the cores, so further threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from streamlit.web import cli

    from ui.commands.server import patch_streamlit

    if arguments.in_memory:
        os.environ["HAZARDLAB_IN_MEMORY"] = "1"
    hosts = reachable_at(arguments.address)
    print(introduction(arguments.address, hosts), flush=True)
    patch_streamlit()
    threading.Thread(target=_warm_up, daemon=True).start()
    cli.main(["run", str(APP), *streamlit_flags(arguments, hosts)], prog_name="streamlit")
    return 0


def streamlit_flags(arguments: argparse.Namespace, hosts: list[str]) -> list[str]:
    # These flags beat Streamlit's own variable, so the names in that are carried over.
    configured = os.environ.get("STREAMLIT_SERVER_ALLOWED_HOSTS", "").split()
    allowed = dict.fromkeys([*LOCAL_HOSTS, *hosts, *arguments.allow_host, *configured])
    flags = [
        f"--server.address={arguments.address}",
        "--server.fileWatcherType=none",
        f"--browser.serverAddress={f'[{hosts[0]}]' if ':' in hosts[0] else hosts[0]}",
        *(f"--server.allowedHosts={host}" for host in allowed),
    ]
    if arguments.port is not None:
        flags.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        flags.append("--server.headless=true")
    return flags


def introduction(address: str, hosts: list[str]) -> str:
    """Streamlit prints the URL after it, once it has found a free port."""
    folder = store_folder()
    lines = [f"Work is saved in {folder}." if folder else "Work is kept in memory only."]
    if not is_loopback(hosts[0]):
        lines.append("Give students the URL below. Anyone who can reach it can use the server.")
        if hosts[1:]:
            lines.append(f"If it does not reach them, try the same port on {', '.join(hosts[1:])}.")
    elif not is_loopback(address):
        lines.append("This machine is on no network, so only it can reach the server.")
    return "".join(f"\n  {line}" for line in lines)


def _warm_up() -> None:
    """Load the libraries while the browser loads the page, once the server has had its start."""
    time.sleep(SERVER_FIRST)
    # The shell starts with the same import, so an early visitor waits for this one to finish.
    importlib.import_module("ui.widgets.frame")
    TOPICS[FIRST_PAGE].module("widgets")
    importlib.import_module("ui.charts.style").new_figure("", "").add_scatter(x=[0])
    gc.freeze()  # or every full collection would go through the libraries
    gc.enable()
