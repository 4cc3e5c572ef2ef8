"""Workers and the scheduler say in the database that they are alive."""

import os
import socket
import threading
import time
from contextlib import suppress
from datetime import timedelta
from typing import Any

from celery import signals
from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone

from forexweb.jobs.models import Pulse

EVERY = timedelta(seconds=10)


def alive(part: str) -> QuerySet[Pulse]:
    return Pulse.objects.filter(part=part, seen_at__gt=timezone.now() - 4 * EVERY)


@signals.worker_ready.connect
def _worker_started(**details: Any) -> None:
    threading.Thread(target=_beat, args=["worker"], daemon=True).start()


@signals.beat_init.connect
def _scheduler_started(**details: Any) -> None:
    threading.Thread(target=_beat, args=["scheduler"], daemon=True).start()


def _beat(part: str) -> None:
    while True:
        with suppress(Error):  # the silence tells of it
            now = timezone.now()
            Pulse.objects.update_or_create(
                part=part, host=socket.gethostname(), pid=os.getpid(), defaults={"seen_at": now}
            )
            Pulse.objects.filter(seen_at__lt=now - timedelta(hours=1)).delete()
        connection.close()  # or a process forked from this one would share it
        time.sleep(EVERY.total_seconds())
