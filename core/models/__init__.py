"""Likelihood models, fitted to one sample or to many at once."""

from .automatic import fit
from .fitting import Fit
from .population import Population, population

__all__ = ["Fit", "Population", "fit", "population"]
