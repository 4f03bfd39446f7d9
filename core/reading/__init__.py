"""Turns a table, as people really save it, into a Sample."""

from .options import Reading, ReadOptions, Source
from .reader import read, read_sample

__all__ = ["ReadOptions", "Reading", "Source", "read", "read_sample"]
