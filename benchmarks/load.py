"""Twenty readers of a report without a pause, and a backtest on one worker and on two. All on this machine."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import numpy as np
from django.test import Client

from benchmarks.sample import sample_as_of
from benchmarks.timing import show
from forexweb.accounts.models import User
from forexweb.jobs import queue
from forexweb.reports.publishing import publish_run
from forexweb.runs.backtests import running
from forexweb.runs.starting import run_here, start_run
from riskcore.risk.inputs import Settings

READERS, SECONDS = 20, 10


def main() -> None:
    settings = Settings(sample_as_of())
    report = publish_run(run_here(settings), None)
    pages = [f"{report.get_absolute_url()}?section={each['slug']}" for each in report.load("en.page")["sections"]]
    sessions = [_session(number) for number in range(READERS)]
    with _serving() as port:
        _read(port, sessions, pages, 2)
        show("20 readers", _read(port, sessions, pages, SECONDS))
        run = start_run(Settings(settings.as_of, 12, 1_000_000), None)
        while run.own_row.filter(status="queued"):
            time.sleep(0.1)
        figure = _read(port, sessions, pages, SECONDS)
        assert run.own_row.filter(status="running"), "the run ended before the readers did"
        show("20 readers while a million paths are simulated", figure)
        queue.cancel(run.own_row)
    times = []
    for workers in (1, 2):
        with _serving(FOREX_WORKER_PROCESSES=str(workers), FOREX_THREADS="1"):
            _backtest(settings, 4)  # loads the kernels
            times.append(_backtest(settings, 36))
        show(f"36 origins of both methods, one-thread workers: {workers}", f"{times[-1]:.1f} s")
    show("two workers against one", f"{times[0] / times[1]:.2f} times faster")


def _session(number: int) -> str:
    client = Client()
    client.force_login(
        User.objects.create(username=f"reader{number}", roles=["manager"]), "django.contrib.auth.backends.ModelBackend"
    )
    return client.session.session_key


@contextmanager
def _serving(**environment: str) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    line = [sys.executable, "-m", "forexweb", "serve", "--port", str(port)]
    with subprocess.Popen(
        line, env=os.environ | environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        try:
            assert server.stdout.readline(), "the server did not start"
            yield port
        finally:
            server.terminate()


def _read(port: int, sessions: list[str], pages: list[str], seconds: float) -> str:
    end = time.perf_counter() + seconds

    def reader(session: str) -> list[tuple[float, int]]:
        seen = []
        while (start := time.perf_counter()) < end:
            with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
                connection.request("GET", pages[len(seen) % len(pages)], headers={"Cookie": f"sessionid={session}"})
                (reply := connection.getresponse()).read()
            seen.append((time.perf_counter() - start, reply.status))
        return seen

    with ThreadPoolExecutor(len(sessions)) as pool:
        times, statuses = np.vstack(list(pool.map(reader, sessions))).T
    slow, errors = 1000 * np.quantile(times, 0.95), (statuses != 200).sum()
    return f"95th percentile {slow:.0f} ms, {len(times) / seconds:.0f} pages a second, {errors} errors"


def _backtest(settings: Settings, origins: int) -> float:
    start = time.perf_counter()
    backtest = running.start_backtest(settings, origins, ["calibrated", "classic"], None)
    while running.state(backtest).under_way:
        time.sleep(0.2)
    return time.perf_counter() - start
