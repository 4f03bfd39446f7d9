"""The widgets that state a requirement."""

import streamlit as st

from core.errors import AnalysisError
from core.requirement.statement import stated_confidence
from core.requirement.units import UsageNeeded
from ui.settings.requirement import RequirementSettings
from ui.widgets.form import Form, bound
from ui.widgets.text import plain

HELP = plain(
    "Such as 'B10 of at least 5,000 hours', '99% survive 2 years' or 'at most 1% fail by 300 "
    "cycles'. With no unit, the time is in that of the data."
)


def choose_requirement(form: Form[RequirementSettings]) -> None:
    """The analysis says what is amiss with it."""
    text = form.text("statement", "Requirement", placeholder="B10 of at least 5000", help=HELP)
    if not text.strip():
        return
    try:
        form.values.required(form.space.dataset.unit)
    except UsageNeeded as needed:
        _ask(form, needed)
    except AnalysisError:
        return
    if stated_confidence(text) is None:
        form.number("confidence", "With confidence (%)")


def _ask(form: Form[RequirementSettings], needed: UsageNeeded) -> None:
    """The answer becomes part of the requirement, so it can never be taken for other units."""

    def store(amount: float) -> None:
        if not amount > 0:
            raise AnalysisError("Give a number above 0.")
        form.set(statement=f"{form.values.statement.strip(' .')} {needed.answer(amount)}")

    key = f"{form.section}.usage"
    bound(st.number_input, plain(needed.question), key, None, store, value=None, format="%g")
