"""How the estimates of the parameters vary together: their covariance, and joint regions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..confidence import require_confidence
from ..errors import AnalysisError
from ..models import Fit
from ..models.optimise import maximise
from ..models.rank_regression import require_likelihood

RAYS, MOST_STEPS = 120, 45
GROWTH = 1.5  # of a ray in one step, so that the other parameters can follow
FURTHEST = 30.0  # times as far as the Wald ellipse on the link scales
ON_THE_CONTOUR = 1e-4  # in the root of the deviance


@dataclass(frozen=True)
class Covariance:
    """The inverse of the observed information, for the parameters as a fit names them."""

    names: tuple[str, ...]
    estimates: Floats
    matrix: Floats

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.matrix))

    @property
    def correlation(self) -> Floats:
        return self.matrix / np.outer(self.errors, self.errors)


@dataclass(frozen=True)
class JointRegion:
    """Two closed outlines, as (points, 2). The `likelihood` one is NaN where it is open."""

    names: tuple[str, str]
    level: float
    estimate: Floats
    correlation: float
    likelihood: Floats
    wald: Floats
    warnings: tuple[str, ...]


@quietly
def covariance(fit: Fit) -> Covariance:
    """Of the maximum likelihood estimates, taking the model as known."""
    require_likelihood(fit, "covariance")
    model, linked = fit.model, fit.estimates.covariance[0]
    if fit.on_edge or not model.has_errors(fit.theta) or not np.isfinite(linked).all():
        raise AnalysisError(
            "There is no covariance, as the likelihood peaks at a corner or on a boundary, or is "
            "flat. Choose a model without a threshold, or with fewer parameters."
        )
    pairs = zip(model.parameters, fit.theta, strict=True)
    slopes = np.array([each.scale.slope(value) for each, value in pairs])
    values = fit.parameters
    return Covariance(
        tuple(values), np.array([*values.values()]), linked * np.outer(slopes, slopes)
    )


@quietly
def joint_region(fit: Fit, first: str, second: str, *, level: float = 0.95) -> JointRegion:
    """The pairs of values that a likelihood-ratio test on 2 degrees of freedom does not reject,
    with any other parameters profiled out, and the Wald ellipse that approximates them."""
    radius = np.sqrt(-2 * np.log1p(-require_confidence(level)))
    model, spread = fit.model, covariance(fit)
    if first == second or not {first, second} <= set(spread.names):
        raise AnalysisError(
            f"A joint region needs two different parameters. This model has: "
            f"{', '.join(spread.names)}."
        )
    if not model.regular:
        raise AnalysisError(
            "A threshold rules out the theory behind a joint region. Choose a model without one."
        )
    pair = [spread.names.index(name) for name in (first, second)]
    angles = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    edge = _contour(fit, pair, circle, radius)
    contour = np.column_stack([model.parameters[i].scale.natural(edge[:, i]) for i in pair])
    estimate = spread.estimates[pair]
    ellipse = estimate + radius * circle @ np.linalg.cholesky(spread.matrix[np.ix_(pair, pair)]).T
    warnings = [
        "The likelihood-ratio region is open where its outline breaks off: the data set no bound "
        "in those directions."
    ] * bool(np.isnan(contour).any())
    for index, values in zip(pair, ellipse.T, strict=True):
        scale = model.parameters[index].scale
        if values.min() < scale.lowest or values.max() > scale.highest:
            warnings.append(
                f"The Wald ellipse takes in impossible values of {spread.names[index]}, so the "
                "data are too few for it. Go by the likelihood-ratio region."
            )
    if model.several_peaks or fit.rival:
        warnings.append(
            "This likelihood can have several peaks. The region is the one around the highest, "
            "and values far from it may fit nearly as well."
        )
    closed = (np.vstack([outline, outline[:1]]) for outline in (contour, ellipse))
    likelihood, wald = closed
    correlation = float(spread.correlation[pair[0], pair[1]])
    return JointRegion(
        (first, second), level, estimate, correlation, likelihood, wald, tuple(warnings)
    )


def _contour(fit: Fit, pair: list[int], circle: Floats, radius: float) -> Floats:
    """Where the root of the profile deviance first reaches `radius` along each ray from the peak.

    The rays are in standard errors, so that the root is close to the distance along them.
    """
    linked = fit.estimates.covariance[0]
    # How every parameter moves for one unit along each ray, if the likelihood is quadratic.
    heading = circle @ np.linalg.solve(np.linalg.cholesky(linked[np.ix_(pair, pair)]), linked[pair])
    edge, rays = np.full_like(heading, np.nan), np.arange(len(circle))
    distance = np.full(len(rays), radius / GROWTH)
    inside, outside = np.zeros((len(rays), 2)), np.full((len(rays), 2), np.inf)  # distance, root
    for step in range(MOST_STEPS):
        theta, loglik = _profiled(fit, pair, fit.theta + distance[rays, None] * heading[rays])
        root = np.sqrt(2 * np.maximum(fit.loglik - np.where(np.isnan(loglik), -np.inf, loglik), 0))
        tried, within = np.column_stack([distance[rays], root]), root < radius
        inside[rays[within]], outside[rays[~within]] = tried[within], tried[~within]
        heading[rays[within]] = ((theta - fit.theta) / distance[rays, None])[within]
        (low, low_root), (high, high_root) = inside.T, outside.T
        arrived = (np.abs(root - radius) < ON_THE_CONTOUR) | ((high - low) < 1e-6 * low)[rays]
        edge[rays[arrived]] = theta[arrived]
        rays = rays[~arrived & (low[rays] < FURTHEST * radius)]
        if not len(rays):
            break
        # False position, with every third step a halving so that it cannot stall.
        part = np.where(
            np.isinf(high_root) | (step % 3 == 2), 0.5, (radius - low_root) / (high_root - low_root)
        )
        distance = np.where(np.isinf(high), GROWTH * low, low + part * (high - low))
    return edge


def _profiled(fit: Fit, pair: list[int], start: Floats) -> tuple[Floats, Floats]:
    """The best parameters with the pair held as in each row of `start`, and the log-likelihood."""
    model, batch = fit.model, fit.batch
    free = [index for index in range(start.shape[1]) if index not in pair]

    def loglik(values: Floats, rows: Ints) -> Floats:
        theta = np.tile(start[rows], (len(values), 1, 1))
        theta[..., free] = values
        return model.loglik(theta, batch.take(rows))

    if not free:
        return start, model.loglik(start, batch)
    units = model.units(start)[:, free]
    best = maximise(loglik, start[:, free], width=batch.width, tolerance=1e-7, units=units)
    theta = start.copy()
    theta[:, free] = best.theta
    return theta, best.value
