"""What Streamlit has no option for: no outside lookups, no uploads on disk, and a prompt end."""

import multiprocessing
import os
import sys
import threading
from functools import cache

GRACE_SECONDS = 3.0  # for an orderly end, in which the jobs stop their own workers


@cache
def confine_streamlit() -> None:
    """Called by the launcher, and under `streamlit run` by the first visit."""
    from starlette.formparsers import MultiPartParser
    from streamlit import net_util
    from streamlit.web.server import Server

    # A connection from a foreign origin makes it look this machine's addresses up outside.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)

    # An upload over a megabyte would pass through a temporary file on its way into memory.
    MultiPartParser.spool_max_size = sys.maxsize

    stop = Server.stop

    def stop_promptly(self: Server) -> None:
        """It would wait for every upload and download. Each change is already in the store."""
        deadline = threading.Timer(GRACE_SECONDS, _end_now)
        deadline.daemon = True
        deadline.start()
        stop(self)

    Server.stop = stop_promptly  # type: ignore[method-assign]


def _end_now() -> None:
    for worker in multiprocessing.active_children():
        worker.kill()
    os._exit(0)
