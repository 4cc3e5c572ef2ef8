"""The three processes of an installation, and a supervisor that runs them together on one machine."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import quote

from django.conf import settings
from django.core.management import CommandError, call_command
from django.urls import reverse

from forexweb._process import environment, logs

PARTS = ("web", "worker", "scheduler")
GRACE_SECONDS = 5


def command_line(part: str, host: str, port: int) -> list[str]:
    celery = "celery --quiet --app forexweb.jobs.celery"
    match part:
        case "web":
            words = (
                f"gunicorn forexweb.wsgi --bind {host}:{port} --workers {environment.number('FOREX_WEB_PROCESSES', 2)} "
                "--threads 4 --timeout 120 --graceful-timeout 3 --log-level warning --no-control-socket"
            ).split()
            words += ["--log-config-json", _log_settings()] if logs.as_json() else []
        case "worker":
            words = (
                f"{celery} worker --concurrency {environment.number('FOREX_WORKER_PROCESSES', 2)} "
                "--max-memory-per-child 1000000 --without-gossip --without-mingle --without-heartbeat"
            ).split()
        case _:
            words = [*f"{celery} beat --schedule".split(), str(settings.DATA_DIR / "schedule")]
    return [sys.executable, "-m", *words]


def _log_settings() -> str:
    """For Gunicorn's first process, which never loads Django."""
    path = settings.DATA_DIR / "logging.json"
    path.write_text(json.dumps(settings.LOGGING))
    return str(path)


def leave_working_folder() -> None:
    """Gunicorn and Celery import from theirs first. In a clone, that would be other code with another data folder."""
    for name in ("FOREX_DATA_DIR", "FOREX_LDAP_CA_FILE", "FOREX_REDIS_CA_FILE", "REQUESTS_CA_BUNDLE"):
        if path := environment.text(name):
            os.environ[name] = str(Path(path).resolve())
    if settings.DATABASE_URL.startswith("sqlite"):
        file = Path(settings.DATABASES["default"]["NAME"]).resolve()
        os.environ["DATABASE_URL"] = f"sqlite:///{quote(str(file))}"
    os.chdir(settings.PACKAGE.parent)


def collect_static() -> None:
    call_command("collectstatic", interactive=False, clear=True, verbosity=0, ignore_patterns=["*.map", "redoc"])


def supervise(host: str, port: int, announce: Callable[[], None]) -> None:
    """Run every part until Ctrl-C, a termination signal or the death of one, then stop them all."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    # The parts inherit the mask and never see Ctrl-C. With our own signal on top of it, they would stop twice at once.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    running = {part: subprocess.Popen(command_line(part, host, port)) for part in PARTS}
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    announced = False
    try:
        while not stop.wait(0.2):
            if dead := [part for part, process in running.items() if process.poll() is not None]:
                raise CommandError(f"The {dead[0]} process stopped; its reason is above.")
            if not announced and (announced := answers(host, port)):
                announce()
    finally:
        _stop(list(running.values()))


def answers(host: str, port: int) -> bool:
    connection = HTTPConnection("127.0.0.1" if host == "0.0.0.0" else host, port, timeout=5)
    with suppress(OSError, HTTPException), closing(connection):
        connection.request("GET", reverse("health"), headers={"Host": "localhost"})
        return connection.getresponse().status == 200
    return False


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    """Ask, insist, then kill. A job cut short is handed out again after the next start."""
    for number in (signal.SIGTERM, signal.SIGQUIT, signal.SIGKILL):
        for process in processes:
            process.send_signal(number)
        deadline = time.monotonic() + GRACE_SECONDS
        while any(process.poll() is None for process in processes) and time.monotonic() < deadline:
            time.sleep(0.05)
