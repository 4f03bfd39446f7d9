"""Estimates that assume no distribution."""

from .curves import Curve, curve

__all__ = ["Curve", "curve"]
