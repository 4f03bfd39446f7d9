"""Confidence limits: any method for any quantity."""

from .inference import Estimate, Intervals, confidence_limits

__all__ = ["Estimate", "Intervals", "confidence_limits"]
