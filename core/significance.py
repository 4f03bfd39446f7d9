"""The level of every test, and the result of one that refers to chi-square."""

from dataclasses import dataclass

from scipy.special import chdtrc

ALPHA = 0.05


@dataclass(frozen=True)
class ChiSquareTest:
    statistic: float
    df: int

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.df, self.statistic))

    @property
    def reject(self) -> bool:
        return self.p_value <= ALPHA
