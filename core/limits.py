"""Sizes past which work is refused before its memory or time is spent."""

from .errors import AnalysisError

MAX_FILE_BYTES = 50 * 1024**2
MAX_PROJECT_BYTES = 70 * 1024**2  # the largest table, in base64
MAX_UNPACKED_BYTES = 250 * 1024**2
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 25_000_000
MAX_LABELS = 2_000  # different entries in a cause, group or status column
MAX_UNITS = 10**12
MAX_CAUSES = 60  # a combination of causes is one bit mask
MAX_FITTED_CAUSES = 12
MAX_TIED_CAUSES = 6  # every combination is a cell of its own
MAX_STRESS_TERMS = 12  # slopes in one model
MAX_GROUPS = 20  # compared at once
MAX_PERIODS = 2_000
MAX_ENUMERATED_UNITS = 1_000  # in the exact distribution of a failure rate
MAX_RATE_REPLICATES = 19_999  # each is a whole life table
MAX_REPLICATES = 100_000
MAX_BOOTSTRAP_ROWS = 50_000_000  # replicates × rows
MAX_STUDY_SAMPLES = 100_000
MAX_STUDY_SCENARIOS = 200
MAX_STUDY_DESIGNS = 5_000  # of the tests of independence, each a row of its tables
MAX_STUDY_CELLS = 10**12  # drawn for those tests: about 35 hours on one core
MAX_STUDY_FITS = 200_000_000
MAX_CHECK_ROWS = 2 * 10**9  # fitted in all: some minutes on one core
MAX_STUDY_ROWS = 10**11
MAX_SIMULATED_FAILURES = 1_000_000  # in one sample
MAX_RESAMPLED_CELLS = 300_000_000  # resamples × periods × combinations of causes
MAX_RESAMPLED_PAIRS = 4_000_000  # resamples × pairs of causes
MAX_LOGLINEAR_TERMS = 600
MAX_SCHEME_UNITS = 1_000  # in the search for the best withdrawals
MAX_PLANNED_INSPECTIONS = 50
MAX_CHECKED_FAILURES = 50_000  # in one simulated test of a plan


def require_at_most(amount: float, limit: int, what: str, remedy: str) -> None:
    if amount > limit:
        raise AnalysisError(f"{amount:,.0f} {what} are over the limit of {limit:,}.", remedy=remedy)
