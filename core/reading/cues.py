"""Stems that hint at what a header or a code is about.

They are English, German, Spanish, Portuguese and French, without accents. A cue never settles a
role by itself: the contents must bear it out.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from .vocabulary import DATED, UNITS, date_role, is_value, role_named, unit_named, words


def _stems(text: str) -> re.Pattern[str]:
    """Each entry is a whole word, but * stands for any letters and _ for a space."""
    entries = (entry.replace("*", r"\w*").replace("_", " ") for entry in text.split())
    return re.compile(rf"\b(?:{'|'.join(entries)})\b")


_CUES = {
    "time": """*time time* life* age duration dur ttf tbf tte tsn tso tsi os pfs dfs rfs *zeit
        *zeiten *dauer *stunden laufleistung lastwechsel lastspiel* tiempo tempo temps duree duraci*
        duraca* vida vie edad idade alter mileage odomet* *kilomet* quilomet* horimet* horomet* """
    + " ".join(spelling for spelling in UNITS if len(spelling) > 1),
    "age": "age edad idade alter",
    "repair": """down* repair* ttr mttr wait* delay* labou?r outage lead reparatur* stillstand*
        ausfalldauer reparac* reparo parada paro arret""",
    "meter": """odo* hodomet* *meter reading* counter mileage smu smr km miles *zahler* *stand
        horimet* horomet* kilomet* quilomet* lectura leitura contador compteur releve""",
    "start": """start* begin* initial* t0 time0 from in$ on$ anfang* beginn von inici* desde debut
        depart""",
    "fitted": """install* fitted fitting fitment mounted commission* einbau* inbetrieb* instala*
        montaje montagem montage pose mise_en""",
    "end": "end* stop* final* finish* exit out off bis fin fim hasta ate sortie salida saida",
    "taken-off": """remov* replac* ausbau* retir* remoc* desmont* depose troca cambio substitu*
        sustitu* remplac* baja""",
    "latest": "last latest now current follow* aktuell* letzte* actual atual actuel* ultim* derni*",
    "lower": """lower left lo low min last_ok last_good last_inspect* last_seen_ok unter* inferi*
        inf""",
    "upper": "upper right hi high max ober* superi* sup",
    "entry": "*entry entry* entr?ed enter* enrol* trunc* delayed eintritt* entrada entree ingreso",
    "status": """*status state *stat outcome result* condition *zustand ergebnis befund estado
        estatus situac* etat statut condic* desfecho""",
    "failed": """fail* fault* breakdown* broke* fractur* ruptur* burst* dead death* died deceased
        events? relapse* recur* returns crack* defect* *ausfall* ausgefallen defekt* *bruch
        gebrochen ereignis* tot verstorben fall[aoe]* falh* averia* avaria* quebr* rot[oa] rotura
        eventos? muert* mort* obito* defaill* pannes? casse* evenement* deces decede*""",
    # What goes wrong, and in which part.
    "damage": """fault* fractur* ruptur* burst* crack* defect* *leak* wear* worn corro* ero[sd]*
        fatigue* overheat* overload* burn* seiz* jam* stuck block* clog* short* open surge* vibrat*
        noise noisy damage* degrad* electri* electro* mechanic* hydraul* thermal software seal*
        bearing* shaft* gear* gasket* valve* motor* pump* impeller* belt* spring* wir* winding* fan
        insulat* sensor* battery board housing rotor stator coupling blade* piston* hose* weld*
        bond* solder* switch* relay* brake* engine* power other misc* *bruch *riss *schaden
        *verschleiss *lager* *dichtung* undicht* leck* welle getriebe kurzschluss sonstig* fuga*
        desgaste grieta* fisura* rodamiento* cojinete* sello* junta* eje otr[oa]s? vazamento*
        trinca* rolamento* selo* vedac* eixo mancal outr[oa]s? fuite* usure fissure* roulement*
        joint* arbre palier* autres?""",
    "running": """running runout* run_out surviv(ed|ors?|ing) alive living working operating
        operational suspen* susp intact* unfailed unbroken in_service in_use in_operation active
        still passed ok good censored in_betrieb lauft laufend intakt* durchlauf* uberleb* lebend
        funcion* operando operativ* en_servicio em_servico em_operacao en_operacion en_marcha
        viv[oa]s? sobreviv* activ[oa] ativ[oa] en_service en_marche en_fonction* fonctionn* vivant*
        zensiert censurad* censure[es]*""",
    "censor": "cens* cnsr zens*",
    "withdrawn": """withdr* removed removals lost loss* dropout* dropped entnommen entfernt retirad*
        removid* perdid* retires? retirees? perdus?""",
    # Why a working unit leaves a study or a machine.
    "planned": """schedul* planned prevent* pm routine overhaul* upgrad* modif* retrofit* recall*
        campaign obsole* precaution* proactive opportun* convenience cannibal* robbed rotat* swap*
        sold scrapped retired decommission* transfer* moved lost withdr* removed stopped terminat*
        discontinu* abort* ended end_of test_end* time_?out time_expired expired limit complete*
        finished ongoing current* installed serviceable fine healthy normal nff ntf nfs dnf cnd
        maintenance inspection service geplant* planmassig* vorbeug* wartung* *ende abgebrochen
        beendet umbau* revision* programad* planific* planejad* mantenimiento manutencao mejora
        melhoria fin_d* fim_d* programm* planifie* systematique entretien arrete* termin*""",
    "not": """no not non none nil never without didn kein* nicht ohne sin ningun* sem nao nenhum*
        pas sans aucun* ras neant nessun* senza geen niet ingen brak""",
    "cause": """cause* causa* mode modo* fault defect mechanism *ursache* ausfallart fehler*
        schaden* defeito* defaut*""",
    "reason": "reason* why *grund motivo* motif* razon razao raison disposition action",
    "count": """count counts qty quantit* number_of no_of num n nb frequency freq *anzahl menge
        stuck* haufigkeit cantidad* cant numero_de quantidade qtd* qte nombre_de effectif*
        frecuencia frequencia sample_size""",
    "things": """units? items? parts? pieces? pcs devices? specimens? samples? components? machines?
        engines? motors? pumps? trucks? vehicles? assets? equip* systems? patients? subjects? cases?
        animals? aircraft tail cars? bus locomotives? turbines? compressors? generators? einheit*
        teile? gerat* maschine* anlage* fahrzeug* pumpe* probe* unidad* piezas? pecas? maquina*
        bombas? v[ei]h?iculo* paciente* unites? appareil* moteur* pompe* vehicule* sistema*
        systeme*""",
    "id": """id ids serial* sn s_n index idx row obs nr no number tag vin *nummer kennung serie
        numero codigo matricula identifi* rownames""",
    "remark": "notes? comment* remark* descri* bemerk* kommentar observac* nota* remarque*",
    "cumulative": "cum* running_total to_date so_far kum* a[ck]+umul* aufsummiert",
    "derived": """total* sum percent* pct rate hazard reliability survival fraction proportion prob*
        cdf rank summe gesamt* anteil prozent porcent* pourcent* taux tasa taxa""",
    "shipped": """ship* sold sales deliver* dispatch* despatch* produced production built versand*
        verkauf* *geliefert lieferung* *lieferungen liefermenge absatz produziert vendid* ventas?
        vendas? enviad* envios? entregad* entregues? embarq* despach* expedi* vendue?s? ventes?
        livre?e?s livraisons?""",
    "total": "total* sum summe gesamt*",
    "at-risk": """risk on_test in_test exposed entering risiko bestand riesgo risco risque en_prueba
        em_teste en_essai""",
    "remaining": "remain* left still surviving verbleib* ubrig rest* quedan",
    "inspected": """inspected examined checked tested sampled gepruft* untersucht* inspec[ct]ionad*
        examinad* revisad* ensayad* testad* inspecte* controle* testes?""",
    "group": """groups? grp lot batch supplier vendor site plant treatment trt rx design cohort arm
        fleet gruppe charge lieferant hersteller standort werk grupo lote proveedor fornecedor
        fabricante planta groupe fournisseur""",
    "covariate": """sex* gender geschlecht race temp temperatur* celsius fahrenheit kelvin volt* kv
        *volts stress* load cost* price humid* pressure speed rpm torque weight size dose mpa hz
        stage grade score level type model* version material colou?r location place region country
        customer operator shift line brand make manufacturer class categor* year_of spannung druck
        drehzahl kosten typ ort tension tensao carga presion pressao tipo custo costo precio preco
        local ubicacion pression vitesse cout prix lieu marca marque birth* born dob""",
}
CUES = {name: _stems(text) for name, text in _CUES.items()}
LINKING_WORDS = _stems("of the de da do des der at per in total")
PHYSICAL_UNIT = re.compile(
    r"(?i)°\s?[cfk]\b|[(\[]\s*(deg ?)?"
    r"(c|f|k?v|[km]?a|k?n|[kmg]?pa|psi|ksi|bar|k?hz|[mc]m|[km]?g|k?w|[$€£]|eur|usd)\s*[)\]]"
)


@lru_cache(maxsize=4096)
def cues(text: str) -> frozenset[str]:
    plain = words(text)
    found = {name for name, stems in CUES.items() if stems.search(plain)}
    if unit_named(text) in UNITS:
        found.add("time")
    if PHYSICAL_UNIT.search(text[:200]):
        found = (found - {"time", "count"}) | {"covariate"}
    if "%" in text:
        found.add("derived")
    if re.fullmatch(r"n\.? ?[°º]\.?.*|#", text.lower()):
        found = (found - {"count"}) | ({"count"} if " de " in text else {"id"})
    if {"not", "failed"} <= found and not re.match(r"no (of )?\w+(s|ed)\b", plain):
        found = (found - {"failed", "id"}) | {"running"}  # 'not failed', but not 'No. failed'
    elif {"not", "running"} <= found and "id" not in found:
        found = (found - {"running"}) | {"failed"}
    return frozenset(found)


def says_only(text: str, *names: str) -> bool:
    """Whether those cues explain every word: 'Number of devices', but not 'WBC count'."""
    rest = words(text)
    for stems in (*(CUES[name] for name in names), LINKING_WORDS):
        rest = stems.sub("", rest)
    return not rest.strip()


def header_strength(row: Sequence[str]) -> int:
    """How many roles a row names, if one of them could hold the times; otherwise 0."""
    names = [cell.strip() for cell in row if cell.strip() and not is_value(cell.strip())]
    roles = {role_named(name) or ("time" if "time" in cues(name) else None) for name in names}
    roles |= {date_role(name) for name in names if re.search(DATED, words(name))}
    roles.discard(None)
    return len(roles) if roles & {"time", "lower", "upper", "start"} else 0
