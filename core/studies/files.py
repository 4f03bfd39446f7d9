"""Study files: TOML with a `kind`, and then that kind's fields."""

import tomllib
from typing import Any

import tomli_w

from ..errors import AnalysisError, validated
from ..reading.decoding import decode_text
from .coverage import CoverageStudy
from .failure_rate import FailureRateStudy
from .independence import IndependenceStudy
from .study import Study

KINDS: dict[str, type[Study]] = {
    "coverage": CoverageStudy,
    "failure-rate": FailureRateStudy,
    "independence": IndependenceStudy,
}


def study_from(values: dict[str, Any]) -> Study:
    kind = values.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        choices = ", ".join(f'"{name}"' for name in KINDS)
        raise AnalysisError(f"Start the study file with kind = one of {choices}.")
    return validated(KINDS[kind], values, "The study")


def read_study(text: str | bytes) -> Study:
    """Bytes may be in any encoding that an editor saves."""
    if isinstance(text, bytes):
        try:
            text = decode_text(text, None).text
        except AnalysisError:
            raise AnalysisError(
                "The study file is cut short, or is not text. Save it as UTF-8."
            ) from None
    try:
        return study_from(tomllib.loads(text.removeprefix("\ufeff")))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise AnalysisError(f"The study file is not valid TOML: {error}.") from None


def study_text(study: Study) -> str:
    return tomli_w.dumps(study.model_dump(exclude_none=True))
