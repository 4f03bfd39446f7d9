"""The words that people use for columns, states and units."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from .options import Role


def _phrases(text: str) -> frozenset[str]:
    return frozenset(" ".join(phrase.split()) for phrase in text.split(","))


UNITS = {
    spelling: unit
    for unit, others in {
        "seconds": "second sec secs s",
        "minutes": "minute min mins",
        "hours": "hour hr hrs h stunden heures horas",
        "days": "day d tage jours dias",
        "weeks": "week wk wks",
        "months": "month mo mos",
        "years": "year yr yrs y",
        "cycles": "cycle cyc zyklen",
        "kilocycles": "kcycles",
        "periods": "period",
        "km": "kms kilometres kilometers",
        "miles": "mile mi",
        "revolutions": "revs",
        "operations": "",
        "actuations": "",
        "landings": "",
        "starts": "",
        "shocks": "",
        "demands": "",
    }.items()
    for spelling in (unit, *others.split())
}

# Columns of yes and no, by what yes means. Those in UNSURE are used both ways in the field.
YES_IS_FAILED = _phrases("""status, event, state, f s, s f, f or s, state f or s, f c, failed, fail,
    failure, is failed, has failed, observed, event observed, dead, died, death, delta, outcome,
    result, broken, failure indicator, event indicator, failure flag, event type, condition,
    failed suspended, failure suspension, failed censored, pass fail, ausfall, ausgefallen""")
YES_IS_CENSORED = _phrases("""censored, is censored, right censored, suspended, is suspended,
    suspension, survived, running, still running, working, alive, in service, ok, passed, unfailed,
    not failed, zensiert""")
UNSURE = _phrases("censor, cens, censoring, cnsr, censor flag, censoring indicator, censor code")
FAILURE_COUNTS = _phrases("""failures, deaths, events, fails, number failed, no failed, n failed,
    num failed, qty failed, quantity failed, units failed, failed units, number of failures,
    no of failures, n failures, failure count, n event, n events, total failures, total failed""")
MAY_REMAIN = _phrases("""survivors, number of survivors, survived, running, still running, working,
    alive, in service, ok, passed, unfailed, not failed""")
MAY_COUNT_UNITS = _phrases("number, no, num, units, weight, weights, w, pieces, pcs, amount")
MAY_COUNT_FAILURES = _phrases("failed, fail, failure, dead, died, death, event, observed")

NAMES: dict[Role, frozenset[str]] = {
    "time": _phrases("""time, times, t, duration, life, lifetime, life time, lifetimes, ttf, tbf,
        time to failure, to failure, failure time, failure times, time to event, survival time,
        time in service, service time, operating time, run time, runtime, running time, mileage,
        distance, odometer, usage, state end time, time to f or s, exit, exit time, exit age, k,
        age at failure, inspection time, zeit, laufzeit, lebensdauer, temps, duree, tiempo"""),
    "status": YES_IS_FAILED | YES_IS_CENSORED | UNSURE,
    "cause": _phrases("""cause, causes, mode, failure mode, failure cause, cause of failure,
        mode of failure, fail mode, cause of death, failure type, type of failure, risk, reason,
        failure reason, root cause, mechanism, failure mechanism, failure code,
        ursache, causa"""),
    "count": _phrases("""count, counts, qty, quantity, frequency, freq, n, number of units,
        no of units, n units, num units, unit count, number in state, number in group, anzahl"""),
    "entry": _phrases("""entry, entry time, entry age, age at entry, time at entry, enter, entered,
        truncation, truncation time, left truncation, left truncated, truncated at, late entry"""),
    "group": _phrases("""group, groups, lot, batch, supplier, vendor, site, plant, treatment,
        design, population, cohort, subset, subset id, stratum, arm, fleet, gruppe"""),
    "lower": _phrases("""lower, left, start, from, begin, lo, low, l, lb, lower bound, lower limit,
        lower time, time lower, start time, interval start, left endpoint, last inspected,
        last inspection, last good, last ok, time1, tstart, t start, start age"""),
    "upper": _phrases("""upper, right, end, to, stop, hi, high, u, ub, upper bound, upper limit,
        upper time, time upper, end time, stop time, interval end, right endpoint, found failed,
        time2, tstop, t stop, end age"""),
    "failures": FAILURE_COUNTS,
    "removed": _phrases("""removed, removals, withdrawn, withdrawals, suspensions, survivors, lost,
        number removed, n removed, units removed, number censored, n censored, n censor,
        number suspended, no censored, no suspended, qty suspended, number of suspensions,
        number withdrawn, number of survivors"""),
    "remaining": _phrases(
        "remaining, surviving, number remaining, number surviving, units remaining"
    ),
    "running-time": _phrases("""censored time, censored times, censoring time, censoring times,
        censor time, suspension time, suspension times, suspended time, right censored times"""),
    "at-risk": _phrases("at risk, n risk, number at risk, no at risk, n at risk, units at risk"),
}
ROLE_OF = {name: role for role, names in NAMES.items() for name in names}
# One such word is enough, where no column has a usual name for the role.
HINTS: dict[Role, frozenset[str]] = {
    "time": _phrases("time, age, life, lifetime, duration, mileage, odometer, ttf")
    | {spelling for spelling in UNITS if len(spelling) > 1},
    "status": _phrases("status, state, censored, censor, censoring, suspended"),
    "cause": _phrases("cause, mode, fault, defect"),
    "count": _phrases("count, qty, quantity"),
}
# Numbers that label or sum up a row.
BOOKKEEPING = re.compile(
    r"(.* )?(id|serial|sn|index|idx|row|no|nr|number|notes?|comments?|remarks?)"
    r"|(.* )?(total|sum|cumulative|cum|percent|pct|rate|hazard|reliability|survival)( .*)?"
    r"|unit|item|sample|specimen|rank|order|inspection|interval|"
)
# Numbers that describe a unit, unless they are the names of causes.
COVARIATES = _phrases("""year, age, sex, temp, temperature, voltage, stress, load, cost, price,
    humidity, pressure, speed""")
DATE_WORDS: dict[Role, re.Pattern[str]] = {
    "last-seen": re.compile(r"\b(last(?! fail)|seen|as of|censor|suspen|checked|observ|cut ?off)"),
    "end": re.compile(
        r"\b(fail|end|stop|return|remov|repair|replac|claim|death|died|event|to\b|out)"
    ),
    "start": re.compile(
        r"\b(start|install|in ?service|commission|ship|sold|sale|purchas|manufactur|built|begin"
        r"|from|birth|deploy|deliver|fitted|produc|entry|in\b)"
    ),
}

FAILED = _phrases("""f, failed, fail, failure, failures, fails, dead, died, death, event, broken,
    broke, defective, faulty, exact, uncensored, not censored, complete, interval, i, nok, not ok,
    interval censored, ausfall, ausgefallen, defekt, defaillant, panne, falla, fallo""")
RUNNING = _phrases("""censored, censor, cens, right censored, suspended, suspension, suspend, susp,
    running, still running, survived, survivor, surviving, alive, working, operating, operational,
    in service, in use, active, ok, good, pass, passed, intact, unfailed, not failed, no failure,
    runout, run out, withdrawn, zensiert, intakt, censure, censurado""")
CENSORED = RUNNING | _phrases("s, c, rc, right")
LEFT_CENSORED = _phrases("left, left censored, lc")
YES = _phrases("1, yes, y, true, t, ja, oui, si, wahr, vrai")
NO = _phrases("0, no, n, false, nein, non, falsch, faux")
MASKED = _phrases("?, ??, ???, unknown, masked, unk, not known, undetermined, unidentified")
DASHES = _phrases("-, --, –, —, .")
MISSING = _phrases("na, n/a, n.a., nan, null, none, nat, <na>")
SUMMARIES = _phrases("total, totals, grand total, sum, summe, gesamt, average, mean, median")
CELL_ERROR = r"#[A-Z][A-Z/0_]*[!?]|#N/A|#NV|#{3,}|Err:\d+"

MONTHS = {
    spelling: number
    for number, spellings in enumerate(
        (
            "jan january januar janv janvier ene enero",
            "feb february februar févr février febrero",
            "mar march mär märz mrz mars marzo",
            "apr april avr avril abr abril",
            "may mai mayo",
            "jun june juni juin junio",
            "jul july juli juil juillet julio",
            "aug august août ago agosto",
            "sep sept september septembre septiembre",
            "oct october okt oktober octobre octubre",
            "nov november novembre noviembre",
            "dec december dez dezember déc décembre dic diciembre",
        ),
        start=1,
    )
    for spelling in spellings.split()
}
_MONTH = "|".join(MONTHS)
_NUMBER = re.compile(
    r"[<>]?\s*[+\-−]?[.,]?\d+(?:[.,'’]\d+|\s\d{3})*\.?(?:[eE][+-]?\d+)?\s*([^\W\d]*)\.?\s*\+?"
)
_DATE = re.compile(
    rf"(?:[a-z]{{3,9}},? )?(?:\d{{1,4}}([-/.]) ?\d{{1,2}}\1 ?\d{{1,4}}(?![\d.,]\d)|\d{{4}}[年년]"
    rf"|\d{{1,4}}\w{{0,2}}[-/. ]*(?:{_MONTH})[-/., ]*\d|(?:{_MONTH})[-/. ]+\d+\w*[-/., ]+\d)"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def folded(text: str) -> str:
    """Equal for spellings that differ only in case, spaces or the way an accent is stored."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """'Failure_Mode', 'failureMode' and 'Failure mode:' are all 'failure mode'."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:200]))
    whole = " ".join(re.findall(r"[^\W_]+", plain.casefold()))
    if whole in ROLE_OF or whole in FAILED or whole in CENSORED:
        return whole
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()))


def bare(name: str) -> str:
    """A column's name without its unit or remark: 'Time (h)' and 'time_in_hours' are 'time'."""
    text = words(_BRACKETS.sub(" ", name[:200])) or words(name)
    if text in ROLE_OF:
        return text
    parts = text.split()
    kept = [part for part in parts if part not in UNITS]
    if len(kept) < len(parts) and kept[-1:] == ["in"]:
        kept.pop()
    if not kept:
        return "time" if len(text) > 1 else text
    return " ".join(kept) if " ".join(kept) in ROLE_OF else text


def role_named(name: str) -> Role | None:
    if "+" in name:
        return None
    role = ROLE_OF.get(bare(name))
    # 'Hours in service' and 'days running' are times, whatever is left without the unit.
    if role not in (None, "time", "lower", "upper", "entry") and _unit_word(
        _BRACKETS.sub("", name)
    ):
        return "time" if role == "status" else None
    return role


def hints_at(name: str, role: Role) -> bool:
    return not HINTS[role].isdisjoint(words(name).split())


def unit_named(name: str) -> str:
    if (inside := _BRACKETS.search(name[:200])) and (remark := inside[1].strip()):
        unit = UNITS.get(folded(remark).removeprefix("in ").rstrip("."))
        return unit or f"{remark[:25]} {_unit_word(_BRACKETS.sub('', name))}".strip()
    if re.search(r"\b(thousands?|millions?|hundreds?|k|x?10+)\b", words(name)):
        return ""
    return _unit_word(name)


def _unit_word(name: str) -> str:
    parts = words(name).split()
    found = [UNITS[part] for part in parts if part in UNITS and len(part) > 1]
    if parts[:-1] and parts[-1] in ("h", "d") and " ".join(parts[:-1]) in NAMES["time"]:
        found.append(UNITS[parts[-1]])
    return found[0] if found else ""


def date_role(name: str) -> Role | None:
    return next((role for role, found in DATE_WORDS.items() if found.search(words(name))), None)


def is_number(text: str) -> bool:
    found = _NUMBER.fullmatch(text[:100])
    if not found:
        return bool(re.fullmatch(r"\d+:\d\d:\d\d(\.\d+)?", text))
    return (not found[1] or found[1].lower() in UNITS) and not is_date(text)


def is_date(text: str) -> bool:
    return _DATE.match(text[:60].lower()) is not None


def is_value(text: str) -> bool:
    return is_number(text) or is_date(text)


def header_strength(row: Sequence[str]) -> int:
    """How many roles a row names, if one of them could hold the times; otherwise 0."""
    names = [cell.strip() for cell in row if cell.strip() and not is_value(cell.strip())]
    roles = {role_named(name) or ("time" if hints_at(name, "time") else None) for name in names}
    roles |= {date_role(name) for name in names if "date" in words(name).split()}
    roles.discard(None)
    return len(roles) if roles & {"time", "lower", "upper", "start"} else 0
