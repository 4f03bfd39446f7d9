"""Patches to Streamlit and Starlette, for what they have no option for."""

import multiprocessing
import os
import sys
import threading
from functools import cache
from pathlib import Path

from starlette.formparsers import MultiPartParser
from starlette.responses import FileResponse, HTMLResponse
from starlette.types import Receive, Scope, Send
from streamlit import env_util, net_util
from streamlit.runtime import memory_media_file_storage
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web.server import Server

from ui.commands.front_page import FRONT_PAGE, front_page

GRACE_SECONDS = 3.0  # for an orderly end, in which the jobs stop their own workers


@cache
def patch_streamlit() -> None:
    """Called by the launcher, and under `streamlit run` by the first visit."""
    _keep_data_private()
    _start_quickly()
    _stop_promptly()


def _keep_data_private() -> None:
    # A connection from a foreign origin makes it look this machine's addresses up outside.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)

    # An upload over a megabyte would pass through a temporary file on its way into memory.
    MultiPartParser.spool_max_size = sys.maxsize

    # A download over 1 MB is named by its length and three samples of it, and what is already held
    # under that name is served. A report with one digit changed could be another visitor's.
    vars(memory_media_file_storage)["_PARTIAL_HASH_THRESHOLD"] = sys.maxsize


def _start_quickly() -> None:
    # To learn this, the first element would look up the file of every module that is loaded.
    env_util.is_repl = lambda: False

    # The first run would draw a menu of the files in pages/, only for the shell to replace it.
    PagesManager.uses_pages_directory = False

    # Each piece of a script waits its turn with the thread that is loading the libraries.
    FileResponse.chunk_size = 8 * 2**20

    send_file, page = FileResponse.__call__, front_page()

    async def respond(self: FileResponse, scope: Scope, receive: Receive, send: Send) -> None:
        if Path(self.path).name == FRONT_PAGE.name and FRONT_PAGE.samefile(self.path):
            await HTMLResponse(page, headers={"Cache-Control": "no-cache"})(scope, receive, send)
        else:
            await send_file(self, scope, receive, send)

    FileResponse.__call__ = respond  # type: ignore[method-assign]


def _stop_promptly() -> None:
    """It would wait for every upload and download. Each change is already in the store."""
    stop = Server.stop

    def stop_in_time(self: Server) -> None:
        deadline = threading.Timer(GRACE_SECONDS, _end_now)
        deadline.daemon = True
        deadline.start()
        stop(self)

    Server.stop = stop_in_time  # type: ignore[method-assign]


def _end_now() -> None:
    for worker in multiprocessing.active_children():
        worker.kill()
    os._exit(0)
