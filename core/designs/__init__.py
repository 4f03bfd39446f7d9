"""How experiments are run: inferred from data or written as a plan, and simulated."""

from .base import Design
from .experiment import censor, simulate
from .inference import infer_design
from .plan import Plan

__all__ = ["Design", "Plan", "censor", "infer_design", "simulate"]
