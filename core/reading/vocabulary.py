"""The usual names of columns, states and units, and the shapes of values."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from .options import Role


def _phrases(text: str) -> frozenset[str]:
    return frozenset(" ".join(phrase.split()) for phrase in text.split(","))


UNITS = {
    spelling: unit
    for unit, others in {
        "seconds": "second sec secs s sekunden segundos secondes",
        "minutes": "minute min mins minuten minutos",
        "hours": "hour hr hrs h std stunden betriebsstunden heure heures hora horas",
        "days": "day d tage jour jours dia dias",
        "weeks": "week wk wks woche wochen semana semanas semaine semaines",
        "months": "month mo mos monat monate mes meses mois",
        "years": "year yr yrs y jahr jahre ano anos annee annees ans",
        "cycles": "cycle cyc zyklen ciclo ciclos",
        "kilocycles": "kcycles",
        "periods": "period periode periodo",
        "km": "kms kilometres kilometers kilometer kilometros quilometros",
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
    result, broken, failure indicator, event indicator, failure flag, event type, condition, failed
    suspended, failure suspension, failed censored, pass fail, ausfall, ausgefallen""")
YES_IS_CENSORED = _phrases("""censored, is censored, right censored, suspended, is suspended,
    suspension, survived, running, still running, working, alive, in service, ok, passed, unfailed,
    not failed, zensiert""")
UNSURE = _phrases("censor, cens, censoring, cnsr, censor flag, censoring indicator, censor code")
FAILURE_COUNTS = _phrases("""failures, deaths, events, fails, number failed, no failed, n failed,
    num failed, qty failed, quantity failed, units failed, failed units, number of failures, no of
    failures, n failures, failure count, n event, n events, total failures, total failed""")
MAY_COUNT_UNITS = _phrases("number, no, num, units, weight, weights, w, pieces, pcs, amount")
MAY_COUNT_FAILURES = _phrases(
    "failed, fail, failure, dead, died, death, event, observed, ausfall, ausgefallen"
)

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
DATED = r"\b(date\b|fecha|data d)|datum"
DATE_WORDS: dict[Role, re.Pattern[str]] = {
    "last-seen": re.compile(
        r"\b(last(?! fail)|seen|as of|censor|suspen|checked|observ|cut ?off|letzt|zuletzt|stichtag"
        r"|ultim|derni)"
    ),
    "end": re.compile(
        r"\b(fail|end|stop|return|remov|repair|replac|claim|death|died|event|to\b|out|ausfall|ausbau"
        r"|fall[ao]|falha|averia|retir|remoc|baja|fin\b|fim\b|final|panne|defaill|depose|deces|obito)"
    ),
    "start": re.compile(
        r"\b(start|instal|in ?service|commission|ship|sold|sale|purchas|manufactur|built|begin|from"
        r"|birth|deploy|deliver|fitted|produc|entry|in\b|einbau|inbetrieb|inici|monta|puesta|debut"
        r"|mise en|pose\b)"
    ),
}

FAILED = _phrases("""f, failed, fail, failure, failures, fails, dead, died, death, event, broken,
    broke, defective, faulty, exact, uncensored, not censored, complete, interval, i, nok, not ok,
    interval censored, ausfall, ausgefallen, defekt, defaillant, panne, falla, fallo, kaputt,
    gebrochen, bruch, n i o, nio, fallado, fallada, averia, averiado, roto, muerto, falha, falhou,
    falhado, quebrado, avaria, avariado, morto, obito, defaillance, en panne, casse, hs, deces""")
USUAL_RUNNING = _phrases("""censored, censor, cens, right censored, suspended, suspension, suspend,
    susp, running, still running, survived, survivor, surviving, alive, working, operating,
    operational, in service, in use, active, ok, good, pass, passed, intact, unfailed, not failed,
    no failure, runout, run out, withdrawn, zensiert, intakt, censure, censurado""")
RUNNING = USUAL_RUNNING | _phrases("""did not fail, in betrieb, lauft, durchlaufer, i o, kein
    ausfall, nicht ausgefallen, suspendido, suspendida, funcionando, en servicio, operativo, sin
    falla, sin fallo, censurada, vivo, suspenso, suspensa, suspensao, operando, em operacao, em
    servico, sem falha, suspendu, en service, en marche, en fonctionnement, censuree, vivant""")
CENSORED = RUNNING | _phrases("s, c, rc, right")
LEFT_CENSORED = _phrases("left, left censored, lc")
YES = _phrases("1, yes, y, true, t, ja, oui, si, sim, wahr, vrai, verdadero, verdadeiro")
NO = _phrases("0, no, n, false, nein, non, nao, falsch, faux, falso")
MASKED = _phrases("?, ??, ???, unknown, masked, unk, not known, undetermined, unidentified")
DASHES = _phrases("-, --, –, —, ., *")
MISSING = _phrases("na, n/a, n.a., nan, null, none, nat, <na>")
CELL_ERROR = r"#[A-Z][A-Z/0_]*[!?]|#N/A|#NV|#{3,}|Err:\d+"

MONTHS = {
    spelling: number
    for number, spellings in enumerate(
        (
            "jan january januar janv janvier ene enero janeiro",
            "feb february februar févr février febrero fev fevereiro",
            "mar march mär märz mrz mars marzo março",
            "apr april avr avril abr abril",
            "may mai mayo maio",
            "jun june juni juin junio junho",
            "jul july juli juil juillet julio julho",
            "aug august août ago agosto",
            "sep sept september septembre septiembre set setembro",
            "oct october okt oktober octobre octubre out outubro",
            "nov november novembre noviembre novembro",
            "dec december dez dezember déc décembre dic diciembre dezembro",
        ),
        start=1,
    )
    for spelling in spellings.split()
}
SERIAL = r"[1-7]\d{4}(?:[.,]\d+)?"  # a spreadsheet's day number
CENTURY_PIVOT = 69  # as POSIX has it: 68 is 2068, 69 is 1969
YEARS = (1900, 2199)  # others stand for "no date" or are slips
_MONTH = "|".join(MONTHS)
_NUMBER = re.compile(
    r"[<>]?\s*[+\-−]?[.,]?\d+(?:[.,'’]\d+|\s\d{3})*\.?(?:[eE][+-]?\d+)?\s*([^\W\d]*)\.?\s*\+?"
)
# Marks after a time, in patterns that Arrow reads too. A small s may be seconds.
RUNNING_MARK = (
    r"^(.*\d[a-z .]*?) ?"
    r"(?:\*|S|C|c|(?i:[(\[](?:s|c|\+)[)\]]|[(\[]?(?:susp|cens|running)[a-z]*\.?[)\]]?))$"
)
FAILED_MARK = r"^(.*\d[a-z .]*?) ?(?:F|(?i:[(\[]f[)\]]|[(\[]?fail[a-z]*[)\]]?))$"
RANGE = (
    r"^(?:(?P<a>\d[\d.,]*) ?(?:-|–|—|to|bis|a|à|-? ?<) ?(?P<b>\d[\d.,]*(?: ?[a-z]+)?|inf|∞)"
    r"|[(\[] ?(?P<c>\d[\d.]*) ?[,;–-] ?(?P<d>\d[\d.]*|\+?inf|∞) ?[)\]])$"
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


@lru_cache(maxsize=4096)
def code_key(text: str) -> str:
    """Equal for status codes that differ only in spelling, such as '1.0' and '1'."""
    text = folded(text)
    if re.fullmatch(r"[+-]?\d{1,9}([.,]\d{1,18})?(e[+-]?\d{1,2})?", text):
        return f"{float(text.replace(',', '.')):.12g}"
    return words(text) or text


def is_blank(text: str) -> bool:
    return not text or text in DASHES or text.lower() in MISSING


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


def unit_named(name: str) -> str:
    name = re.sub(r" \(column \d+\)", "", name)
    if (inside := _BRACKETS.search(name[:200])) and (remark := inside[1].strip()):
        unit = UNITS.get(words(remark).removeprefix("in "))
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


def is_marked_running(text: str) -> bool:
    return text.endswith("+") or text.startswith(">") or bool(re.match(RUNNING_MARK, text[:100]))


def range_ends(text: str) -> tuple[str, str] | None:
    """Of '0-50' or '(0, 50]', but not of the month '2010-07'."""
    if not (found := re.match(RANGE, text[:100].lower())) or re.fullmatch(r"\d{4}-\d\d?", text):
        return None
    return found["a"] or found["c"], found["b"] or found["d"]


def is_number(text: str) -> bool:
    if text.isdecimal() or range_ends(text):
        return True
    marked = re.match(RUNNING_MARK, text[:100]) or re.match(FAILED_MARK, text[:100])
    found = _NUMBER.fullmatch(marked[1] if marked else text[:100])
    if not found:
        return bool(re.fullmatch(r"\d+:\d\d:\d\d(\.\d+)?", text))
    return (not found[1] or found[1].lower() in UNITS) and not is_date(text)


def is_date(text: str) -> bool:
    return _DATE.match(text[:60].lower()) is not None


STRESS_LEVEL = re.compile(
    r"[-+]?\d[\d.,]* ?([°º˚] ?[CF]?|[℃℉CF]|deg ?[CF]|[km]?[VAWN]|V ?[AD]C|[kMG]Pa|ksi|psi|bar|rpm"
    r"|% ?RH)|\d{3}([.,]\d+)? K"
)


def is_value(text: str) -> bool:
    return is_number(text) or is_date(text)
