"""Keeps Streamlit from taking one download for another."""

import sys

from streamlit.runtime import memory_media_file_storage


def tell_downloads_apart() -> None:
    """Streamlit names a file over 1 MB by its length and three samples of it, and serves what it
    already holds under that name. A report with one digit changed would get the earlier one,
    which could even be another visitor's. There is no option for this."""
    vars(memory_media_file_storage)["_PARTIAL_HASH_THRESHOLD"] = sys.maxsize
