"""Turns a table, as people really save it, into a Sample.

bytes → grid (decoding, delimited, workbook) → table (header) → roles (lifetimes,
life_tables, roles) → rows (layouts) → Sample
"""

from .options import ReadOptions, Source
from .reader import Reading, read, read_sample
from .unreadable import Unreadable

__all__ = ["ReadOptions", "Reading", "Source", "Unreadable", "read", "read_sample"]
