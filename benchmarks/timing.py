"""What every benchmark shares."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of warm calls."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def show(what: str, figure: str) -> None:
    print(f"  {what:<72} {figure}", flush=True)


def measured(*words: str, **environment: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a `forexweb` command in a process of its own."""
    # The child reports its own peak: what the system says of a child includes the parent that it was forked from.
    script = "from forexweb.cli import main; main(); print(open('/proc/self/status').read())"
    start = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-c", script, *words], env=os.environ | environment, text=True)
    return time.perf_counter() - start, int(printed.partition("VmHWM:")[2].split()[0]) / 1000
