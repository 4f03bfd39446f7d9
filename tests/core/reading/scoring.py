"""Whether the reader gets to an export's truth, alone or with a user's answers."""

from collections import Counter

from core.reading import ReadOptions, Unreadable, read


def units_of(sample):
    found = Counter()
    for *key, count in zip(sample.lower, sample.upper, sample.entry, sample.count, strict=True):
        found[tuple(key)] += count
    return found


def outcome(export, source):
    """'right', 'asked' (first choices are right), 'asked, other answer', 'stuck' or 'misread'."""
    try:
        return "right" if units_of(read(source).sample) == +export.truth else "misread"
    except Unreadable:
        detours = _answer(export, source, ReadOptions(), [150])
    return "stuck" if detours is None else "asked, other answer" if detours else "asked"


def _answer(export, source, options, budget):
    """How often a user who knows the truth passes over a first choice; None if nothing serves."""
    budget[0] -= 1
    try:
        return 0 if units_of(read(source, options).sample) == +export.truth else None
    except Unreadable as refusal:
        question = refusal
    answers = [choice.answer for choice in question.choices]
    if question.option in export.typed:
        answers = [{question.option: export.typed[question.option]}]
    for rank, answer in enumerate(answers):
        codes = answer.get("status", {}).items()
        honest = all((code in export.running_codes) == (m == "censored") for code, m in codes)
        if honest and budget[0] > 0 and options.answered(answer) != options:
            detours = _answer(export, source, options.answered(answer), budget)
            if detours is not None:
                return detours + bool(rank)
    return None
