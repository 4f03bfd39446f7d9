"""Likelihood models, fitted to one sample or to many at once."""

from .fitting import Fit
from .fitting import fit_named as fit
from .population import Population, population

__all__ = ["Fit", "Population", "fit", "population"]
