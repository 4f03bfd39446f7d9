"""Hazardlab's statistics. These names are the public API; the modules behind them may change."""

from .comparing.groups import compare_groups
from .comparing.log_rank import log_rank
from .designs import Plan, censor, infer_design, simulate
from .errors import AnalysisError
from .examples import example_sample
from .failure_rate import constant_rate_test, monitor, published_tests
from .failure_rate.exact import empirical_rate
from .forecast.forecasting import forecast_failures
from .forecast.replacement import replacement_age
from .goodness.examination import goodness_of_fit
from .independence import assess_independence, cause_tables
from .intervals import Estimate, Intervals, confidence_limits
from .intervals.bias import bootstrap_bias
from .intervals.joint import covariance, joint_region
from .modelling import fit
from .models import Fit, population
from .models.comparison import rank
from .models.moments import guo_estimates
from .nonparametric import curve
from .periods import life_table
from .planning import check_plan, plan_demonstration, plan_inspections, plan_precision, plan_scheme
from .reading import read_sample
from .removal import removal_gains
from .requirement import Requirement, check_requirement
from .sample import Sample
from .stress.checks import check_stresses
from .studies.files import read_study
from .studies.runner import run_study
from .version import VERSION as __version__

__all__ = [
    "AnalysisError",
    "Estimate",
    "Fit",
    "Intervals",
    "Plan",
    "Requirement",
    "Sample",
    "__version__",
    "assess_independence",
    "bootstrap_bias",
    "cause_tables",
    "censor",
    "check_plan",
    "check_requirement",
    "check_stresses",
    "compare_groups",
    "confidence_limits",
    "constant_rate_test",
    "covariance",
    "curve",
    "empirical_rate",
    "example_sample",
    "fit",
    "forecast_failures",
    "goodness_of_fit",
    "guo_estimates",
    "infer_design",
    "joint_region",
    "life_table",
    "log_rank",
    "monitor",
    "plan_demonstration",
    "plan_inspections",
    "plan_precision",
    "plan_scheme",
    "population",
    "published_tests",
    "rank",
    "read_sample",
    "read_study",
    "removal_gains",
    "replacement_age",
    "run_study",
    "simulate",
]
