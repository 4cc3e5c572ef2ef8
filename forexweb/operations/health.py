"""Is each part of the installation answering?"""

from django.db import Error

from forexweb.jobs import pulse
from forexweb.jobs.celery import app


def parts() -> dict[str, bool]:
    try:
        seen = {"database": True} | {part: pulse.alive(part).exists() for part in ("worker", "scheduler")}
    except Error:
        seen = dict.fromkeys(("database", "worker", "scheduler"), False)
    return seen | {"broker": _broker_answers()}


def _broker_answers() -> bool:
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except Exception:  # each transport has errors of its own
        return False
    return True
