"""Named functions of a model's parameters, such as `B10` or `incidence[seal](700)`."""

from .kinds import Quantity
from .names import is_quantity, outcome_names, quantity, standard_names
from .values import linked, linked_errors, natural, natural_errors, rounded, values_of

__all__ = [
    "Quantity",
    "is_quantity",
    "linked",
    "linked_errors",
    "natural",
    "natural_errors",
    "outcome_names",
    "quantity",
    "rounded",
    "standard_names",
    "values_of",
]
