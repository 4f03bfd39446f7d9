"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from collections.abc import Callable

HAZARDLAB = (sys.executable, "-c", "import sys; from ui.cli import main; sys.exit(main())")


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of several runs."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def command_cost(*words: object, processor: bool = False) -> tuple[float, float]:
    """Seconds on the clock or the `processor`, and the peak megabytes of its largest process."""
    began = time.perf_counter()
    process = subprocess.Popen([*HAZARDLAB, *map(str, words)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"hazardlab {words} failed")
    seconds = usage.ru_utime + usage.ru_stime if processor else time.perf_counter() - began
    return seconds, usage.ru_maxrss / 1024
