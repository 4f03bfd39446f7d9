"""Confidence limits: any method for any quantity."""

from .inference import Estimate, Intervals, intervals

__all__ = ["Estimate", "Intervals", "intervals"]
