"""The lifetime distributions. A new one is a small file and an entry in this list."""

from ..errors import AnalysisError
from .base import Discrete, Distribution
from .discrete_weibull import DiscreteWeibull1, DiscreteWeibull3
from .exponential import Exponential, ShiftedExponential
from .gamma import Gamma
from .generalized_gamma import GeneralizedGamma
from .geometric import Geometric
from .loglogistic import Loglogistic
from .lognormal import Lognormal
from .negative_binomial import NegativeBinomial
from .normal import Normal
from .poisson import Poisson
from .s_distribution import SDistribution
from .smallest_extreme_value import SmallestExtremeValue
from .weibull import Weibull
from .weibull_3p import ShiftedWeibull
from .weibull_limited import LimitedWeibull
from .weibull_mixture import WeibullMixture

__all__ = ["DISTRIBUTIONS", "Discrete", "Distribution", "distribution_named"]

# The more usual come first, which is the order in which an automatic choice tries them.
DISTRIBUTIONS: dict[str, Distribution] = {
    each.name: each
    for each in (
        Weibull(),
        Lognormal(),
        Loglogistic(),
        Gamma(),
        Exponential(),
        ShiftedExponential(),
        ShiftedWeibull(),
        WeibullMixture(),
        LimitedWeibull(),
        GeneralizedGamma(),
        Normal(),
        SmallestExtremeValue(),
        Geometric(),
        Poisson(),
        DiscreteWeibull1(),
        NegativeBinomial(),
        DiscreteWeibull3(),
        SDistribution(),
    )
}


def distribution_named(name: str) -> Distribution:
    if name not in DISTRIBUTIONS:
        raise AnalysisError(f"There is no model '{name}'. Choose from: {', '.join(DISTRIBUTIONS)}.")
    return DISTRIBUTIONS[name]
