"""Limits, and all that can go wrong with a file."""

import os
import random
import sqlite3
import stat
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import pytest

from core.errors import AnalysisError
from tests.ui.state.stored import ANN, BOB, name, names, own, restarted, rows, working_on
from ui.state import database
from ui.state.arrivals import NO_LINK, arrive, delete
from ui.state.home import store_folder
from ui.state.retention import DAY, Quota
from ui.state.store import Store, configured_store

ROOT = Path(__file__).resolve().parents[3]
posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and file modes")


def with_pragma(monkeypatch, pragma):
    """Makes SQLite itself refuse, as root is refused by no file mode."""
    connect = database._connect

    def hampered(path):
        (connection := connect(path)).execute(f"PRAGMA {pragma}")
        return connection

    monkeypatch.setattr(database, "_connect", hampered)


@posix
def test_a_kill_at_any_moment_loses_at_most_the_change_being_saved(tmp_path):
    command = [sys.executable, "-m", "tests.ui.state.killing", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    kills = [tuple(map(int, line.split())) for line in done.stdout.splitlines()]
    assert {found - saved for saved, found, _ in kills} <= {0, 1}
    assert sum(torn for *_, torn in kills) >= 3
    assert rows(Store(tmp_path), "sources") == 2


@posix
def test_only_the_user_can_read_it(store):
    tab, file = working_on(store, own("a.csv")), store.database.path
    assert [stat.S_IMODE(each.stat().st_mode) for each in (file.parent, file)] == [0o700, 0o600]
    file.chmod(0o644)  # as after a restore from a backup
    restarted(tab)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600


def test_the_folder_follows_the_environment_and_memory_leaves_it_empty(tmp_path, monkeypatch):
    monkeypatch.delenv("HAZARDLAB_HOME")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    assert store_folder().name == "hazardlab"
    monkeypatch.setenv("HAZARDLAB_HOME", str(tmp_path))
    assert configured_store().database.path.parent == tmp_path
    monkeypatch.setenv("HAZARDLAB_IN_MEMORY", "1")
    working_on(configured_store(), own("a.csv"), owner=str(tmp_path)).share()
    assert names(configured_store(), str(tmp_path)) == ["a.csv"]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("pragma", "problem"), [("max_page_count = 1", "is full"), ("query_only = ON", "read-only")]
)
def test_work_that_cannot_be_written_stays_open_and_is_saved_later(store, pragma, problem):
    tab = working_on(store, own("a.csv"))
    with pytest.MonkeyPatch.context() as patch:
        with_pragma(patch, pragma)
        tab.space.open(own("b.csv", padding=10**5))
        tab.save()
        assert problem in tab.problem
        assert (name(arrive(store, ANN, tab.id)), name(restarted(tab))) == ("b.csv", "a.csv")
    tab.save()
    assert (tab.problem, names(store)) == (None, ["b.csv", "a.csv"])


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    store = Store(tmp_path / "file" / "home")
    tab = working_on(store, own("a.csv"))
    assert tab.problem == database.UNWRITABLE and name(arrive(store, ANN)) == "a.csv"


def test_a_folder_removed_under_a_running_server_is_made_again(store):
    tab = working_on(store, own("a.csv"))
    store.database.path.unlink()
    tab.space.change("groups")
    tab.save()
    assert name(restarted(tab)) == "a.csv"


@pytest.mark.parametrize("start", [0, 4096])
def test_a_damaged_file_is_kept_aside_and_open_work_is_saved_again(store, start):
    tab, idle = working_on(store, own("a.csv")), working_on(store, own("b.csv"), owner=BOB)
    file = store.database.path
    file.write_bytes(damaged := file.read_bytes()[:start].ljust(file.stat().st_size, b"?"))
    tab.space.change("groups")
    for each in (tab, tab, idle):
        each.save()
    (kept,) = file.parent.glob("damaged-*")
    assert kept.read_bytes() == damaged
    assert [kept.name in notice for notice in tab.notices] == [True] and tab.problem is None
    assert (name(restarted(tab)), name(restarted(idle))) == ("a.csv", "b.csv")


def test_a_changed_digit_is_never_taken_for_data_and_the_file_mends_it(store):
    tab, file = working_on(store, own("a.csv")), store.database.path
    file.write_bytes(file.read_bytes().replace(b"time\n7\n8\n", b"time\n7\n9\n"))
    back = restarted(tab)
    assert name(back) == "pumps.csv" and "copy of a.csv is damaged" in back.notices[0]
    back.space.open(own("a.csv"))
    back.save()
    assert restarted(tab).space.project.source == own("a.csv").source


def test_any_damage_gives_the_right_data_or_a_notice(store, tmp_path, monkeypatch):
    rng = random.Random(2)  # with ids and dates fixed too, every run damages the same file
    monkeypatch.setattr("secrets.token_bytes", rng.randbytes)
    monkeypatch.setattr(time, "time", lambda: 1.8e9)
    tab = working_on(store, own("a.csv"), own("b.csv", 5))
    tab.share()
    sound, outcomes = store.database.path.read_bytes(), set()
    used = [position for position, byte in enumerate(sound) if byte]
    for trial in range(40):
        content = bytearray(sound)
        for position in rng.sample(used, trial % 8):
            content[position] = rng.randrange(256)
        (folder := tmp_path / str(trial)).mkdir()
        (folder / database.FILE_NAME).write_bytes(content)
        back = arrive(other := Store(folder), ANN, tab.id)
        back.save()
        outcomes.add(whole := back.space.project.source == own("b.csv", 5).source)
        assert whole or back.notices
        with suppress(AnalysisError):
            for each in (*other.recent(ANN), *other.links(ANN)):
                assert type(each.name) is type(each.summary) is str and time.gmtime(each.used)
    assert outcomes == {True, False}


def test_a_store_from_a_newer_release_is_left_alone(store):
    working_on(store, own("a.csv"))
    with closing(sqlite3.connect(store.database.path)) as db:
        db.execute("PRAGMA user_version = 2")
    before = store.database.path.read_bytes()
    tab = working_on(Store(store.database.path.parent), own("b.csv"))
    assert "newer Hazardlab" in tab.problem and store.database.path.read_bytes() == before


def test_two_servers_start_on_one_store_and_write_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 120)

    def serve(owner):
        return working_on(Store(tmp_path), *(own(f"{owner}{i}") for i in range(8)), owner=owner)

    with ThreadPoolExecutor(2) as pool:
        for tab in pool.map(serve, (ANN, BOB)):
            assert names(tab.store, tab.owner) == [f"{tab.owner}{i}" for i in range(7, -1, -1)]


def test_a_store_that_stays_locked_is_not_waited_for_on_every_click(store, monkeypatch):
    tab = working_on(store, own("a.csv"))
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.01)
    monkeypatch.setattr(database, "RETRY_SECONDS", 1_000)
    with closing(sqlite3.connect(store.database.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        tab.space.open(own("b.csv"))
        tab.save()
    tab.save()
    assert tab.problem == database.BUSY
    now = time.monotonic()
    monkeypatch.setattr(database.time, "monotonic", lambda: now + 2_000)
    tab.save()
    assert (tab.problem, name(restarted(tab))) == (None, "b.csv")


def test_a_browser_makes_room_from_its_own_work_and_says_so(tmp_path):
    store = Store(tmp_path, Quota(pieces=8, tabs=3))
    other = working_on(store, own("theirs"), owner=BOB)
    tab = working_on(store, *(own(each, 2 + i) for i, each in enumerate("abbcdefg")))
    for _ in range(10):
        arrive(store, ANN).save()
    assert len(names(store)) == 8 and rows(store, "tabs") == 3 + 1
    for each in "hi":
        tab.space.open(own(each))
        tab.save()
    assert [notice[-2] for notice in tab.notices] == ["b", "a"]
    assert (names(store), name(restarted(other))) == (list("ihgfedcb"), "theirs")


def test_a_browser_that_is_over_its_size_loses_its_oldest_or_is_refused(tmp_path):
    store = Store(tmp_path, Quota(browser_bytes=250_000))
    for size, each in enumerate("abc"):
        tab = arrive(store, ANN)
        tab.space.open(own(each, padding=100_000 + size))
        tab.space.set_aside = ()
        tab.save()
    assert names(store) == ["c", "b"] and tab.notices[0].endswith("deleted: a.")
    tab.space.open(own("d", padding=200_000))
    tab.save()
    assert "This browser's" in tab.problem and names(store) == ["c", "b"]


def test_a_full_server_refuses_new_tables_and_pushes_nobody_out(tmp_path):
    store = Store(tmp_path, Quota(total_bytes=10**6))
    first = working_on(store, own("first", padding=600_000))
    second = working_on(store, own("second", padding=500_000), owner=BOB)
    assert "This server's 1 MB" in second.problem and name(second) == "second"
    first.space.change("report", title="Still saved")
    first.save()
    assert (names(store), names(store, BOB)) == (["Still saved"], [])
    delete(first, None)
    second.save()
    assert names(store, BOB) == ["second"]


def test_links_are_limited(tmp_path):
    tab = working_on(Store(tmp_path, Quota(links=1)), own("a.csv"))
    tab.share()
    with pytest.raises(AnalysisError, match="Withdraw one"):
        tab.share()


def test_work_and_links_expire_unless_the_work_is_used(store, monkeypatch):
    old, used = working_on(store, own("old", 4)), working_on(store, own("used"), owner=BOB)
    old.share()
    (link,), now = store.links(ANN), time.time()
    for days in (89, 91):
        monkeypatch.setattr(time, "time", lambda days=days: now + days * DAY)
        used.save()
        assert names(store) == ["old"] * (days < 90)
    assert (names(store, BOB), rows(store, "sources")) == (["used"], 1)
    assert arrive(store, "cy", link=link.id).notices == [NO_LINK]
