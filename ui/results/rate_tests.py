"""What is said of the tests of a steady failure rate, on data and in studies."""

from ui.results.section import Explanation

SMOOTHINGS = {"grid": "Best of 0.1 … 0.9", "free": "Best of all", "chosen": "My own factor"}
CALIBRATED = Explanation(
    "The calibrated test looks for three things: a trend (the score below), a bend (the same score "
    "for age itself, net of the trend) and one period far from the rest. They share the 5% as 6 to "
    "3 to 1, and the smallest weighted p-value is compared with its values in simulated steady "
    "samples. The chart's limits come from the same samples. The name of the shape describes the "
    "data and is less certain than the rejection.",
    r"U = \sum_k \left(n_k - \hat p\, n_k^+\right) \ln k",
)
PUBLISHED = Explanation(
    "Alghamdi (2008), chapter 2: FRCC1 and FRCC2 put bounds two exact standard deviations either "
    "side of the mean, clipped to 0 and 1. A point on or outside a bound signals, and more than 5% "
    "of points signalling rejects. A period without failures lies on a bound of 0, which is one "
    "reason for their false alarms. FRCC1s and FRCC2s judge the smoothed rate by the same bounds, "
    "with the factor a that keeps it closest to the constant rate.",
    r"s_1 = \hat h_1,\quad s_k = a\,\hat h_k + (1-a)\,s_{k-1}",
)
