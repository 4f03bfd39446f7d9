"""Tabs on a store of the test's own."""

from core.project import Project
from core.reading import Source
from ui.state.arrivals import arrive
from ui.state.store import Store

ANN, BOB = "ann", "bob"


def own(name, units=3, padding=0):
    rows = "".join(f"{7 + unit**2}\n" for unit in range(units))
    lines, rest = divmod(padding, 1000)
    blank = (" " * 999 + "\n") * lines + " " * rest
    return Project(Source(name, f"time\n{rows}{blank}".encode()))


def working_on(store, *projects, owner=ANN):
    tab = arrive(store, owner)
    for project in projects:
        tab.space.open(project)
        tab.save()
    return tab


def restarted(tab):
    """The same tab, as a new server finds it."""
    return arrive(Store(tab.store.database.path.parent, tab.store.quota), tab.owner, tab.id)


def names(store, owner=ANN):
    return [each.name for each in store.recent(owner)]


def name(tab):
    return tab.space.project.source.name


def rows(store, table):
    with store.database.transaction() as db:
        return db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
