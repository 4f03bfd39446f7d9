"""What test to run: to demonstrate a reliability, or to estimate a life most precisely."""

from .check import check_plan
from .demonstration import plan_demonstration
from .inspections import plan_inspections
from .precision import plan_precision
from .schemes import plan_scheme

__all__ = ["check_plan", "plan_demonstration", "plan_inspections", "plan_precision", "plan_scheme"]
