"""The level of every test, and the result of one that refers to chi-square."""

from dataclasses import dataclass

from scipy.special import chdtrc

ALPHA = 0.05


def monte_carlo_error(share: float, samples: int) -> float:
    """That of a proportion. None or all of the samples count as one short, not as certainty."""
    least = 1 / (samples + 1)
    share = min(max(share, least), 1 - least)
    return (share * (1 - share) / samples) ** 0.5


def too_liberal(false_alarms: float, samples: int) -> bool:
    """Whether a simulated rate exceeds the level by more than matters, and than chance explains."""
    noise = 2.5 * (ALPHA * (1 - ALPHA) / max(samples, 1)) ** 0.5
    return false_alarms > ALPHA + max(noise, ALPHA / 2)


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
