"""Tables with a known truth, under random headers, languages, decoys and layouts.

The words are model-labelled. Italian, Dutch and the made-up names are in no list of the reader's.
"""

import csv
import io
import math
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

from core.reading import Source

RUNNING = math.inf
# For each column or code, its names in English; German; Spanish; Portuguese; French; and others.
WORDS = {
    "time": "Hours|Operating hours|Life (cycles)|Days in service|survtime|Distance (km);"
    "Betriebsstunden|Laufzeit [h]|Lastwechsel;Horas de uso|Tiempo (días);Tempo até a falha|Ciclos;"
    "Durée de vie|Heures;Ore|Looptijd|qz",
    "status": "Status|Outcome|Result|End state;Zustand|Befund;Estado|Resultado;Situação|Condição;"
    "État|Statut;Esito|Toestand|wv",
    "flag": "Failed|Broke down|relapse|Event;Ausfall|Defekt;Falla|Avería;Falha|Quebrou;"
    "Panne|Défaillance;Guasto|Storing|kx",
    "inverse": "Suspended|Runout|Still running|Withdrawn;Durchläufer|Zensiert;Censurado|Funciona;"
    "Suspenso|Operando;Censuré|En service;Sospeso|Draait nog|jy",
    "failed": "Failed|F|Broken|Dead|Blown;ausgefallen|defekt;Falla|Roto;Falhou|Quebrado;"
    "Panne|Cassé;Guasto|Kapot",
    "running": "Running|S|Suspended|Test complete|Still fitted;läuft|intakt;Operativo|Suspendido;"
    "Suspenso|Em uso;En service|Censuré;Funzionante|Werkt",
    "yes": "1|Y|yes|TRUE;1|ja|J;1|Sí;1|Sim|S;1|Oui|O;1",
    "no": "0|N|no|FALSE;0|nein|N;0|No;0|Não|N;0|Non|N;0",
    "reason": "Reason for removal|Failure mode|Disposition|Cause;Ausbaugrund|Ausfallursache;"
    "Motivo de retiro|Causa;Motivo da troca|Modo de falha;Motif de dépose|Cause;Reden|Ragione",
    "faults": "Seal leak|Bearing|Overheated|Cavitation;Lagerschaden|Undicht|Kavitation;"
    "Fuga|Desgaste|Cavitación;Vazamento|Rolamento|Cavitação;Fuite|Usure|Grippage;"
    "Lek|Usura|Slijtage",
    "planned": "Scheduled|Did not fail|Upgrade|No fault found|End of test|Time expired|Made it;"
    "planmäßig|kein Ausfall|Versuchsende;Preventivo|Sin avería|Fin del ensayo;"
    "Preventiva|Não falhou|Programada;Préventif|RAS|Fin d'essai;Gepland|Nessun guasto",
    "count": "Qty|Number of devices|Units|n_items|How many;Anzahl|Stückzahl;Cantidad|Unidades;"
    "Quantidade|Qtde;Nombre|Effectif;Aantal|Pezzi",
    "id": "Serial|Asset ID|Unit|Engine;Seriennummer|Nr.;Equipo|N°;Equipamento|Código;N°|Repère;"
    "Matricola",
    "entry": "Entry|Age at enrolment|study_entry|First seen at;Eintritt;Entrada;Entrada;"
    "Entrée;Ingresso|Instap",
    "fitted": "Odometer at install|Start km|Hours at fitment|Meter in;Zählerstand Einbau|km Anfang;"
    "Lectura inicial;Horímetro na instalação;Compteur à la pose;Km montaggio|Beginstand",
    "taken off": "Odometer at removal|End km|Hours at removal|Meter out;Zählerstand Ausbau|km Ende;"
    "Lectura final;Horímetro na remoção;Compteur à la dépose;Km smontaggio|Eindstand",
    "lower": "Lower|Last OK|From|seen_intact;Von|Untergrenze;Desde;Limite inferior;Borne inf;Da",
    "upper": "Upper|Found failed|To|right;Bis|Obergrenze;Hasta;Limite superior;Borne sup;Fino a",
    "failures": "Failures|No. failed|Deaths|Cracked;Ausfälle;Fallas|Averías;Falhas;Pannes;"
    "Guasti|Defecten",
    "removed": "Censored|Withdrawn|Lost to follow-up;Entnommen;Retirados;Suspensos;Retirés;"
    "Ritirati",
    "at risk": "At risk|On test|Population|r;Bestand;En riesgo;Em risco;À risque;In prova",
    "inspected": "Inspected|Number examined|Sample size;Geprüft;Revisados;Inspecionados;Contrôlés;"
    "Ispezionati",
    "so far": "Cumulative failures|Failed to date|Total failed;Ausfälle kumuliert;"
    "Fallas acumuladas;"
    "Falhas acumuladas;Pannes cumulées;Guasti totali",
    "installed": "Install date|Commissioned;Einbaudatum;Fecha de instalación;Data de instalação;"
    "Date de pose;Geplaatst",
    "ended": "Removal date|Date out;Ausbaudatum;Fecha de retiro;Data de remoção;Date de dépose;"
    "Verwijderd",
    "mean": "Mean|MTBF|Typical;Mittelwert;Promedio;Média;Moyenne;Gemiddelde",
    "temperature": "Temp (°C)|T (°C)|Voltage;Temperatur;Temperatura;Tensão;Température;Druk",
    "site": "Site|Supplier|Model;Standort;Proveedor;Fornecedor;Fournisseur;Vestiging",
    "age": "Age|Patient age;Alter;Edad;Idade;Âge;Leeftijd",
    "year": "Year|Year built;Baujahr;Año;Ano;Année;Jaar",
    "cost": "Cost|Repair hours|WBC count;Kosten;Costo;Custo;Coût;Prezzo",
}  # fmt: skip
LANGUAGES = ("English", "German", "Spanish", "Portuguese", "French", "unknown")


@dataclass
class Export:
    """`truth` counts the units with each (lower, upper, entry)."""

    chance: random.Random
    language: int
    layout: str = ""
    columns: dict = field(default_factory=dict)
    truth: Counter = field(default_factory=Counter)
    running_codes: set = field(default_factory=set)
    typed: dict = field(default_factory=dict)  # answers that are no choice among a few
    footer: list = field(default_factory=list)

    def words(self, key):
        return WORDS[key].split(";")[self.language].split("|")

    def word(self, key):
        return self.chance.choice(self.words(key))

    def pair(self, first, second):
        """Words that go together."""
        return self.chance.choice(list(zip(self.words(first), self.words(second), strict=False)))

    def add(self, key, cells):
        name = self.word(key)
        self.columns[name + " 2" * (name in self.columns)] = list(cells)

    def text(self):
        columns = list(self.columns.items())
        if not self.footer and self.layout != "side by side" and self.chance.random() < 0.3:
            self.chance.shuffle(columns)
        rows = zip(*([name, *cells] for name, cells in columns), strict=True)
        out = io.StringIO()
        csv.writer(out, delimiter=self.chance.choice(",;\t")).writerows([*rows, *self.footer])
        return out.getvalue()


def lives(export):
    chance = export.chance
    size, scale = chance.choice([8, 20, 60]), chance.choice([300, 5000, 80_000])
    shape = chance.uniform(1, 3)
    while True:
        life = [20 + round(chance.weibullvariate(scale, shape)) for _ in range(size)]
        end = [round(scale * chance.uniform(0.3, 1.8)) for _ in life]
        end = [scale] * size if chance.random() < 0.3 else end
        failed = [a <= b for a, b in zip(life, end, strict=True)]
        if 3 <= sum(failed) <= size - 3:
            return list(map(min, life, end)), failed


def count_lives(export, times, failed, counts=None, entries=None):
    for index, (time, fails) in enumerate(zip(times, failed, strict=True)):
        key = time, time if fails else RUNNING, entries[index] if entries else 0
        export.truth[key] += counts[index] if counts else 1


def add_outcome(export, failed):
    chance = export.chance
    way = chance.choice(["status", "status", "flag", "inverse", "mark", "reason", "reason"])
    yes, no = export.pair("yes", "no")
    running, failing = {
        "status": ([export.word("running")], [export.word("failed")]),
        "flag": ([no], [yes]),
        "inverse": ([yes], [no]),
        "mark": ([""], ["x"]),
        "reason": (chance.sample(export.words("planned"), 2), export.words("faults")),
    }[way]
    export.running_codes |= set(running)
    cells = [chance.choice(failing if fails else running) for fails in failed]
    export.add("flag" if way == "mark" else way, cells)


def add_decoys(export, size, *, with_id=True):
    chance = export.chance
    decoys = {
        "id": lambda i: f"P-{101 + i}" if size % 8 else i + 1,
        "temperature": lambda i: chance.choice([85, 105, 125]),
        "site": lambda i: chance.choice(["Lyon", "Porto", "Graz"]),
        "age": lambda i: chance.randint(30, 85),
        "year": lambda i: chance.randint(2008, 2022),
        "cost": lambda i: chance.randint(2, 900),
    }
    for key in chance.sample(list(decoys)[not with_id :], chance.choice([0, 1, 1, 2, 3])):
        export.add(key, map(decoys[key], range(size)))


def units(export):
    times, failed = lives(export)
    export.add("time", times)
    add_outcome(export, failed)
    add_decoys(export, len(times))
    count_lives(export, times, failed)


def complete(export):
    times, _ = lives(export)
    times = [time + index for index, time in enumerate(times)]
    if export.chance.random() < 0.4:
        export.add("id", range(1, len(times) + 1))
        export.footer = [[export.word("mean"), round(sum(times) / len(times), 1)]]
    export.add("time", times)
    if not export.footer:
        add_decoys(export, len(times))
    count_lives(export, times, [True] * len(times))


def counted(export):
    times, failed = zip(*sorted(set(zip(*lives(export), strict=True))), strict=True)
    chance = export.chance
    counts = [chance.choice([1, 1, 1, 2, 3]) if f else chance.randint(2, 60) for f in failed]
    export.add("time", times)
    add_outcome(export, failed)
    export.add("count", counts)
    count_lives(export, times, failed, counts)


def marked(export):
    times, failed = lives(export)
    mark = export.chance.choice(["+", "*", " (S)", " S", "s", " susp"])
    export.running_codes.add("s")
    export.add("time", [f"{t}{mark * (not f)}" for t, f in zip(times, failed, strict=True)])
    count_lives(export, times, failed)


def late_entry(export):
    times, failed = lives(export)
    entries = [int(time * export.chance.uniform(0.05, 0.9)) for time in times]
    export.add("entry", entries)
    export.add("time", times)
    add_outcome(export, failed)
    count_lives(export, times, failed, entries=entries)


def readings(export):
    times, failed = lives(export)
    starts = [export.chance.randint(1, 3 * max(times)) for _ in times]
    first, last = export.pair("fitted", "taken off")
    export.columns |= {first: starts, last: [a + b for a, b in zip(starts, times, strict=True)]}
    add_outcome(export, failed)
    add_decoys(export, len(times))
    count_lives(export, times, failed)


def dates(export):
    times, failed = lives(export)
    times = [1 + time % 3000 for time in times]
    starts = [date(2010, 1, 1) + timedelta(export.chance.randrange(2000)) for _ in times]
    export.add("installed", starts)
    export.add("ended", [start + timedelta(t) for start, t in zip(starts, times, strict=True)])
    add_outcome(export, failed)
    add_decoys(export, len(times))
    count_lives(export, times, failed)


def intervals(export):
    times, failed = lives(export)
    width = max(times) // 5
    lower = [time // width * width for time in times]
    upper = [low + width if f else RUNNING for low, f in zip(lower, failed, strict=True)]
    if export.chance.random() < 0.3:
        cells = [f"{a}-{b}" if b < RUNNING else f">{a}" for a, b in zip(lower, upper, strict=True)]
        export.add("time", cells)
    else:
        first, last = export.pair("lower", "upper")
        nothing = export.chance.choice(["", "*", "Inf", "NA"])
        export.columns |= {first: lower, last: [b if b < RUNNING else nothing for b in upper]}
    export.truth.update((a, b, 0) for a, b in zip(lower, upper, strict=True))


def two_lists(export):
    times, failed = lives(export)
    lists = [[t for t, f in zip(times, failed, strict=True) if f == want] for want in (True, False)]
    unit = export.words("time")[0]
    for key, cells in zip(("flag", "inverse"), lists, strict=True):
        padding = [""] * (max(map(len, lists)) - len(cells))
        export.columns[f"{unit} {export.words(key)[0]}"] = cells + padding
    count_lives(export, times, failed)


def side_by_side(export):
    blocks = [lives(export) for _ in range(export.chance.choice([2, 3]))]
    height = max(len(times) for times, _ in blocks)
    time, status, codes = export.word("time"), export.word("status"), ("S", "F")
    suffixes = export.chance.choice([("", ".1", ".2"), (" A", " B", " C")])
    for suffix, (times, failed) in zip(suffixes, blocks, strict=False):
        padding = [""] * (height - len(times))
        export.columns[time + suffix] = times + padding
        export.columns[status + suffix] = [codes[f] for f in failed] + padding
        count_lives(export, times, failed)


def periods(export):
    size, step = export.chance.randint(5, 9), export.chance.choice([1, 50, 250])
    times = [step * (index + 1) for index in range(size)]
    export.add("time", times)
    return times, [export.chance.randint(0, 9) + (index == 1) * 3 for index in range(size)]


def life_table(export):
    times, failures = periods(export)
    removed = [export.chance.choice([0, 0, 2, 5]) for _ in times[1:]] + [30]
    export.add("failures", failures)
    if export.chance.random() < 0.5:
        export.add("removed", removed)
    else:
        export.add("at risk", [sum(failures[i:]) + sum(removed[i:]) for i in range(len(times))])
    count_lives(export, times * 2, [True] * len(times) + [False] * len(times), failures + removed)


def running_totals(export):
    times, failures = periods(export)
    export.add("so far", [sum(failures[: index + 1]) for index in range(len(times))])
    export.typed["on_test"] = sum(failures) + 25
    count_lives(export, [*times, times[-1]], [True] * len(times) + [False], [*failures, 25])


def inspected(export):
    times, failures = periods(export)
    sound = [export.chance.randint(5, 60) for _ in times]
    export.add("inspected", [a + b for a, b in zip(failures, sound, strict=True)])
    export.add("failures", failures)
    export.truth.update({(0, time, 0): n for time, n in zip(times, failures, strict=True)})
    count_lives(export, times, [False] * len(times), sound)


def repairs(export):
    rows = []
    for unit in range(export.chance.randint(5, 12)):
        gaps = [export.chance.randint(20, 900) for _ in range(2 + unit % 3)]
        failed = [True] * (len(gaps) - 1) + [False]
        rows += [(f"E{unit + 1}", sum(gaps[: i + 1]), failed[i]) for i in range(len(gaps))]
        count_lives(export, gaps, failed)
    names, ages, failed = zip(*rows, strict=True)
    export.add("id", names)
    export.add("time", ages)
    add_outcome(export, failed)


LAYOUTS = [
    units, units, units, complete, counted, marked, late_entry, readings, dates, intervals,
    two_lists, side_by_side, life_table, running_totals, inspected, repairs,
]  # fmt: skip


def export_for(seed):
    chance = random.Random(seed)
    layout = LAYOUTS[seed % len(LAYOUTS)]
    export = Export(
        chance, chance.choice([0, 0, 0, 1, 2, 3, 4, 5]), layout.__name__.replace("_", " ")
    )
    layout(export)
    return export, Source("export.csv", export.text().encode())
