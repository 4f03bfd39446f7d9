"""Does the product meet a stated requirement?"""

from .statement import Requirement, read_requirement
from .verdict import Compliance, check_requirement

__all__ = ["Compliance", "Requirement", "check_requirement", "read_requirement"]
