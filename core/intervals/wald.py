"""The estimate plus and minus a multiple of its standard error."""

import numpy as np

from ..arrays import Floats
from ..quantities import natural, natural_errors
from .evidence import Confidence, Evidence, Method, needs_errors


def _wald(evidence: Evidence, confidence: Confidence) -> Floats:
    centre = natural(evidence.values, evidence.quantities)
    errors = natural_errors(evidence.values, evidence.errors, evidence.quantities)
    limits = centre[:, None] + confidence.deviates[:, None] * errors[:, None]
    return np.where(np.isinf(centre)[:, None], np.nan, limits)


def _log_wald(evidence: Evidence, confidence: Confidence) -> Floats:
    limits = evidence.values[:, None] + confidence.deviates[:, None] * evidence.errors[:, None]
    endless = np.isinf(natural(evidence.values, evidence.quantities))
    return np.where(endless[:, None], np.nan, natural(limits, evidence.quantities))


WALD = Method(
    "wald",
    "Wald",
    "The estimate ± z standard errors, from the observed information. It can leave the range.",
    _wald,
    needs_errors,
    reliable_from=50,
)
LOG_WALD = Method(
    "log-wald",
    "Log-Wald",
    "Wald limits on the log of a positive quantity, on the log-log of a reliability and on the "
    "logit of another probability, turned back. They stay in range.",
    _log_wald,
    needs_errors,
    reliable_from=25,
)
