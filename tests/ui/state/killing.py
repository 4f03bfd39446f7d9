"""Kills a process that saves as fast as it can: python -m tests.ui.state.killing FOLDER

Prints, for each kill, the last change that it had saved, the change that was found afterwards, and
whether it died in the middle of a write. Forking spares loading the libraries for every kill.
"""

import os
import random
import signal
import sys
import time
from itertools import count
from pathlib import Path

from tests.ui.state.stored import own, restarted, working_on
from ui.state.store import Store

KILLS, TORN_WRITES = 12, 3  # at least


def change(tab, number):
    tab.space.change("report", title=str(number))
    tab.space.draft = own(str(number), padding=200_000 + number)
    tab.save()
    assert tab.problem is None


def main(folder):
    tab, rng, found, torn = working_on(Store(folder), own("a.csv")), random.Random(1), 0, 0
    change(tab, found)
    for kill in range(300):
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                for number in count(found + 1):
                    change(tab, number)
                    os.write(writing, b"%d " % number)
            finally:
                os._exit(1)
        os.close(writing)
        with os.fdopen(reading, "rb") as said:
            said.peek(1)
            time.sleep(rng.uniform(0, 0.03))
            os.kill(child, signal.SIGKILL)
            assert os.WIFSIGNALED(os.waitpid(child, 0)[1])
            last = int(said.read().split()[-1])
        torn += (writing_then := any(folder.glob("*-journal")))
        tab = restarted(tab)
        found = int(tab.space.project.settings["report"]["title"])
        assert tab.space.draft == own(str(found), padding=200_000 + found) and not tab.notices
        print(last, found, int(writing_then))
        if kill + 1 >= KILLS and torn >= TORN_WRITES:
            break


if __name__ == "__main__":
    main(Path(sys.argv[1]))
