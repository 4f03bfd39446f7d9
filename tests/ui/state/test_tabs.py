"""Work comes back whole, to its own browser and its own tab."""

import json
from dataclasses import replace

import pytest

from core.examples import example_project
from core.project import Project
from core.project.release_1 import RELEASE_1
from core.reading import ReadOptions, Source
from tests.projects import fixture
from tests.ui.state.stored import ANN, BOB, name, names, own, restarted, rows, working_on
from ui.results.analysis import Analysis
from ui.state import arrivals, work
from ui.state.arrivals import arrive, browser_secret, delete, owner_of
from ui.state.projects import analyses, changed_since_saved, opened, saved
from ui.state.store import Store


def fitted(tab):
    return analyses()["fit"].section(tab.space.project, tab.space.dataset)


def title(tab):
    return tab.space.project.settings.get("report", {}).get("title", "")


def retitle(tab, text):
    tab.space.change("report", title=text)
    tab.save()


def test_a_restart_keeps_the_draft_what_was_set_aside_and_the_uncensored_data(store):
    tab = working_on(store, own("a.csv"), own("b.csv", 4))
    space, whole = tab.space, own("whole.csv", 9)
    space.open(replace(own("c.csv", 5), options=ReadOptions(unit="km")), uncensored=whole)
    space.change("fit", model="gamma")
    space.draft, space.draft_revises = Project(Source("bad.csv", b"time\nsoon\n")), True
    tab.save()

    back = restarted(tab)
    assert (back.id, back.notices) == (tab.id, [])
    assert json.loads(saved(back.space.project, back.space.dataset)) == json.loads(
        saved(space.project, space.dataset)
    )
    assert (back.space.draft, back.space.draft_revises) == (space.draft, True)
    assert back.space.uncensored == whole
    assert [each.source for each in back.space.set_aside] == [
        each.source for each in space.set_aside
    ]
    back.go_back(back.space.set_aside[1])
    back.save()
    assert back.space.dataset.sample.units == 3
    assert names(store) == ["a.csv", "c.csv", "c.csv, with bad.csv not in use yet", "b.csv"]


def test_saving_computes_nothing_and_stores_a_table_once(store, monkeypatch):
    monkeypatch.setattr(Analysis, "computed", lambda *_: pytest.fail("it computed"))
    tab = working_on(store, own("big.csv", padding=10**6))
    working_on(store, own("same.csv", padding=10**6), owner=BOB).share()
    for number in range(20):
        retitle(tab, f"Draft {number}")
    assert (rows(store, "sources"), names(store)) == (1, ["Draft 19"])
    assert store.database.path.stat().st_size < 1.2e6

    monkeypatch.setattr("ui.state.tabs.TOUCH_SECONDS", 1e12)
    tab.save()
    written = store.database.path.read_bytes()
    tab.save()
    assert store.database.path.read_bytes() == written


def test_stored_work_keeps_its_choices_and_says_when_a_result_has_moved(store):
    tab = working_on(store, own("a.csv", 12))
    before = fitted(tab).results
    tab.save()
    record = restarted(tab).space.project.record
    assert record.results["fit"] == before
    assert record.resolved.model == tab.space.dataset.choices.resolved.model != {}

    # As if the release that stored it had chosen otherwise.
    for case in record.resolved.model:
        tab.space.dataset.choices.choose("model", case, lambda rules: "exponential")
    tab.save()
    back = restarted(tab)
    assert "As when the project was saved, the model is exponential" in str(fitted(back).notes)
    back.save()  # which must not take the new results for the saved ones
    back = restarted(back)
    assert "Results differ" in changed_since_saved(back.space.project, back.space.dataset)[0]


def test_a_project_of_the_first_release_keeps_its_rules_for_pages_not_yet_opened(store):
    tab = arrive(store, ANN)
    tab.space.open(*opened(fixture("pumps")), reopened=True)
    tab.save()
    back = restarted(tab)
    assert back.space.dataset.choices.rules is RELEASE_1
    assert fitted(back).findings == fitted(tab).findings


def test_work_of_another_release_offers_todays_defaults(store, monkeypatch):
    tab = working_on(store, own("a.csv"))
    assert not restarted(tab).space.reopened
    monkeypatch.setattr("ui.state.tabs.VERSION", f"{work.VERSION}.next")
    assert restarted(tab).space.reopened


def test_another_browser_gets_nothing_by_address_or_key(store):
    tab = working_on(store, own("secret.csv"))
    tab.share()
    (piece,), (link,) = store.recent(ANN), store.links(ANN)
    for server in (store, Store(store.database.path.parent)):
        other = arrive(server, BOB, tab.id)
        assert (name(other), other.notices) == ("pumps.csv", [arrivals.NOT_HERE])
        other.id = tab.id
        other.save()
        with pytest.raises(ValueError, match="no longer stored"):
            other.reopen(piece.id)
        delete(other, piece.id)
        server.withdraw(BOB, link.id)
        delete(other, None)
    assert name(restarted(tab)) == "secret.csv" and store.links(ANN) == [link]


@pytest.mark.parametrize(
    "text", ["x", "' OR 1=1 --", "%" * 40, "a" * 999, "\ud800" * 40, "</script>" * 5]
)
def test_text_from_a_cookie_or_an_address_is_not_trusted(store, text):
    assert browser_secret(text) != text
    tab = arrive(store, ANN, text, text)
    assert tab.notices == [arrivals.NOT_HERE, arrivals.NO_LINK] and tab.id != text


def test_a_browser_keeps_its_secret_and_accounts_in_it_are_apart():
    secret = browser_secret(None)
    assert browser_secret(secret) == secret
    assert len({secret, owner_of(secret), owner_of(secret, "a"), owner_of(secret, "b")}) == 4


def test_tabs_on_the_same_work_are_one_piece_until_they_differ(store):
    first = working_on(store, own("a.csv"))
    twin, new = arrive(store, ANN, first.id), arrive(store, ANN)
    twin.space.change("groups")  # it looked at another page
    twin.save()
    new.save()
    assert names(store) == ["a.csv"] and len({first.id, twin.id, new.id}) == 3
    retitle(twin, "Twin")
    retitle(first, "First")
    assert [title(restarted(each)) for each in (first, twin, new)] == ["First", "Twin", ""]
    assert names(store) == ["First", "Twin", "a.csv"]


def test_a_refresh_takes_over_the_jobs_and_a_session_that_wakes_goes_its_own_way(store):
    asleep = arrive(store, ANN, is_connected=lambda: False)
    retitle(asleep, "Before")
    address, jobs = asleep.id, asleep.space.jobs
    heir = arrive(store, ANN, address)
    assert heir.id == address and heir.space.jobs is jobs
    retitle(heir, "After")
    asleep.save()
    assert names(store) == ["After"]
    asleep.dormant = False
    asleep.save()
    assert [title(restarted(each)) for each in (asleep, heir)] == ["Before", "After"]


def test_one_address_on_two_servers_becomes_two_tabs(store):
    here = working_on(store, own("a.csv"))
    there = restarted(here)
    retitle(there, "There")
    retitle(here, "Here")
    assert [title(restarted(each)) for each in (here, there)] == ["Here", "There"]


def test_a_link_gives_each_visitor_a_copy_of_the_project_alone_until_it_is_withdrawn(store):
    tab = working_on(store, own("aside.csv"), own("lesson.csv", 6))
    tab.space.draft = own("draft.csv")
    tab.share()
    retitle(tab, "Later")
    (link,) = store.links(ANN)
    first, second = (arrive(store, owner, link=link.id) for owner in (BOB, "cy"))
    retitle(first, "Mine")
    assert (name(second), title(second)) == ("lesson.csv", "")
    assert (second.space.draft, second.space.set_aside) == (None, ())

    store.withdraw(ANN, link.id)
    late = arrive(store, "di", link=link.id)
    assert (name(late), late.notices) == ("pumps.csv", [arrivals.NO_LINK])
    assert (title(restarted(first)), title(restarted(tab))) == ("Mine", "Later")


def test_recent_work_outlasts_the_way_back_and_reopens(store):
    tab = working_on(store, *(own(f"{units}.csv", units) for units in range(2, 10)))
    tab.space.open(example_project("mice"))
    tab.save()
    assert names(store) == [f"{units}.csv" for units in range(9, 1, -1)]
    tab.space.draft = own("draft.csv")
    tab.save()
    tab.reopen(store.recent(ANN)[-1].id)
    tab.save()
    assert tab.space.dataset.sample.units == 2
    assert names(store).count("2.csv") == 1 and "draft.csv not in use" in names(store)[1]


def test_what_was_done_beside_an_example_stays_when_a_project_replaces_it(store):
    tab = arrive(store, ANN)
    tab.space.change("fit", b_lives="25")
    tab.save()
    tab.space.open(*opened(fixture("catheters")), reopened=True)
    tab.save()
    tab.reopen(store.recent(ANN)[1].id)
    assert tab.space.project.settings["fit"]["b_lives"] == "25"


@pytest.mark.parametrize("everything", [False, True])
def test_deleted_work_leaves_the_file_and_no_open_tab_brings_it_back(store, everything):
    table = Source("serials.csv", b"serial,time\nSECRET-1,5\nSECRET-2,9\n")
    tab = working_on(store, own("kept.csv"), Project(table))
    twin, moved_on = arrive(store, ANN), working_on(store, own("next.csv", 5))
    twin.save()
    assert b"SECRET" in store.database.path.read_bytes()

    delete(tab, None if everything else tab.piece)
    for each in (tab, twin, moved_on):
        each.space.change("groups")
        each.save()
    assert (name(tab), name(twin), twin.notices) == ("pumps.csv", "pumps.csv", [arrivals.DELETED])
    assert sorted(names(store)) == ([] if everything else ["kept.csv", "next.csv"])
    assert b"SECRET" not in store.database.path.read_bytes()
