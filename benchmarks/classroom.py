"""A class on one server, which is killed halfway: python -m benchmarks.classroom [CLIENTS]

Each client uploads a table of its own, and then changes page or asks for another B-life. Every
page that it gets is checked. The run ends with status 1 if anything failed, was lost or crossed.
"""

import argparse
import os
import random
import re
import statistics
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
from websockets.exceptions import WebSocketException

from tests.browser.light_client import PATIENCE, LightClient
from tests.browser.serving import free_port, server_on

PAGES = ("data", "fit", "intervals")
RETURN = "first page after the restart"
B_LIVES = ("1", "5", "10", "20", "50")


class Student:
    def __init__(self, number: int, port: int, pause: float) -> None:
        self.client, self.pause, self.rng = LightClient(port), pause, random.Random(number)
        self.name, self.units = f"student{number:03}.csv", 30 + number
        self.b_lives = {"10"}  # with a change that the kill cut short, either may be found
        self.headlines: dict[str, str] = {}
        self.waits: dict[str, list[float]] = defaultdict(list)
        self.faults: Counter[str] = Counter()
        self.returned = threading.Event()

    def arrive(self) -> None:
        lives = [self.rng.weibullvariate(1000, 2) for _ in range(self.units)]
        rows = [f"{min(life, 1200):.1f},{'failed' if life < 1200 else 'running'}" for life in lives]
        table = "\n".join(["hours,status", *rows]).encode()
        self.client.connect("data")
        self._timed("upload", lambda: self.client.upload("data.upload", self.name, table))
        self._timed("first fit", lambda: self.client.go_to("fit"))

    def work(self, killed: threading.Event, back: threading.Event, over: threading.Event) -> None:
        try:
            self._click_until(over)
        except (WebSocketException, OSError):
            self.faults["errors"] += not killed.is_set()
        back.wait()
        try:
            self._timed(RETURN, lambda: self.client.connect(self.client.page))
        finally:
            self.returned.set()
        self._timed("click", lambda: self.client.go_to("fit"))
        self._click_until(over)
        self.client.close()

    def _click_until(self, over: threading.Event) -> None:
        while not over.wait(self.rng.uniform(0, 2 * self.pause)):
            self._timed("click", self._click)

    def _click(self) -> None:
        if self.client.page == "fit" and self.rng.random() < 0.5:
            self.b_lives.add(wanted := self.rng.choice(B_LIVES))
            self.client.type("fit.b_lives", wanted)
            self.b_lives = {wanted}
        else:
            self.client.go_to(self.rng.choice([page for page in PAGES if page != self.client.page]))

    def _timed(self, kind: str, action: Callable[[], None]) -> None:
        began = time.perf_counter()
        action()
        self.waits[kind].append(time.perf_counter() - began)
        self._check()

    def _check(self) -> None:
        text, kinds = self.client.text, {kind for kind, _ in self.client.elements}
        headline = re.search(r'class="finding">([^<]*)', text)
        faults = {
            "errors": "exception" in kinds or "not being saved" in text or not headline,
            "crossed": bool(set(re.findall(r"student\d+\.csv", text)) - {self.name}),
            "lost": f"**{self.name}**\n{self.units} units" not in text,
        }
        if headline and self.client.page == "fit":
            b_life = headline[1].partition("%")[0]
            first_seen = self.headlines.setdefault(b_life, headline[1])
            faults["lost"] |= b_life not in self.b_lives or headline[1] != first_seen
        self.faults.update(name for name, found in faults.items() if found)
        if any(faults.values()):
            print(f"{self.name} on {self.client.page}: {faults}\n{text[:600]}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clients", type=int, nargs="?", default=40)
    parser.add_argument("--seconds", type=float, default=60, help="of clicking")
    parser.add_argument("--pause", type=float, default=5, help="mean seconds between clicks")
    arguments = parser.parse_args()
    port, load = free_port(), psutil.getloadavg()[0]
    students = [Student(number, port, arguments.pause) for number in range(arguments.clients)]
    killed, back, over = threading.Event(), threading.Event(), threading.Event()
    with ThreadPoolExecutor(len(students)) as pool:
        try:
            with server_on(port):
                list(pool.map(Student.arrive, students))
                working = [pool.submit(each.work, killed, back, over) for each in students]
                time.sleep(arguments.seconds / 2)
                killed.set()
            with server_on(port) as server:
                back.set()
                for student in students:
                    student.returned.wait(PATIENCE)
                time.sleep(arguments.seconds / 2)
                over.set()
                for each in working:
                    each.result()
                process = psutil.Process(server.pid)
                memory, processor = process.memory_info().rss, sum(process.cpu_times()[:2])
        finally:
            back.set()
            over.set()

    print(f"Load average: {load:.1f} before, {psutil.getloadavg()[0]:.1f} after")
    print(f"{'Seconds to the whole page':30}{'count':>7}{'median':>8}{'worst':>8}")
    for kind in ("upload", "first fit", "click", RETURN):
        waits = [wait for each in students for wait in each.waits[kind]]
        print(f"{kind:30}{len(waits):7}{statistics.median(waits):8.1f}{max(waits):8.1f}")
    stored = sum(file.stat().st_size for file in Path(os.environ["HAZARDLAB_HOME"]).iterdir())
    print(
        f"The second server: {memory / 1e6:.0f} MB, {processor:.0f} processor seconds. "
        f"The store: {stored / 1e6:.1f} MB."
    )
    faults = sum((each.faults for each in students), Counter[str]())
    print(", ".join(f"{name}: {faults[name]}" for name in ("errors", "lost", "crossed")))
    return int(faults.total() > 0)


if __name__ == "__main__":
    sys.exit(main())
