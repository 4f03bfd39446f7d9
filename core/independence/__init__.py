"""Do the causes of failure act alone? Tests on the causes that strike in the same period."""

from .battery import assess_independence
from .chi_square import Correction
from .counting import cause_tables
from .outcomes import Independence
from .structure import compare_structures
from .tables import CauseTables

__all__ = [
    "CauseTables",
    "Correction",
    "Independence",
    "assess_independence",
    "cause_tables",
    "compare_structures",
]
