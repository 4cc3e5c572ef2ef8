"""Handing jobs to the workers, and handing them over again when a worker or the broker loses one."""

import logging
from collections.abc import Iterable
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from forexweb.jobs.celery import app
from forexweb.jobs.execution import SILENCE, execute, fail
from forexweb.jobs.models import UNDER_WAY, Job, Status
from riskcore import Message, Refusal

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
MOST_JOBS = 300  # each origin of a backtest is one


def job_models() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]


def count(*statuses: Status) -> int:
    return sum(model._default_manager.filter(status__in=statuses).count() for model in job_models())


def _ordinary(*statuses: Status) -> int:
    """Jobs that take turns hold nobody up, so they do not count."""
    models = (model for model in job_models() if not model.in_turn)
    return sum(model._default_manager.filter(status__in=statuses).count() for model in models)


def require_room(jobs: int = 1) -> None:
    if _ordinary(*UNDER_WAY) + jobs > MOST_JOBS:
        raise Refusal("At most %(most)s jobs may wait at once. Try again when some have finished.", most=MOST_JOBS)


def submit(*jobs: Job) -> None:
    transaction.on_commit(lambda: _ring(jobs))


def again(job: Job, row: QuerySet, **changes: Any) -> None:
    """Do a job that has ended once more, with changes. `row` is its own, filtered by any further condition."""
    fresh = {"status": Status.QUEUED, "attempts": 0, "progress": 0, "reasons": [], "heard_at": timezone.now()}
    if row.exclude(status__in=UNDER_WAY).update(**fresh, **changes):
        job.refresh_from_db()
        submit(job)


def cancel(jobs: QuerySet) -> None:
    """Those that have ended stay as they are."""
    jobs.filter(status__in=UNDER_WAY).update(status=Status.CANCELLED, ended_at=timezone.now())


def sweep() -> None:
    """Ring again for every job that has been silent too long. A needless ring does no harm."""
    now = timezone.now()
    since = now - SILENCE
    for model in job_models():
        silent = model._default_manager.filter(status__in=UNDER_WAY, heard_at__lt=since)
        if model.in_turn:  # it is normal for these to wait long
            silent = silent.filter(status=Status.RUNNING)
        reason = Message(
            "The worker stopped %(count)s times on this job. Ask your IT group to check its memory, disk and log.",
            count=MOST_ATTEMPTS,
        )
        spent = silent.filter(attempts__gte=MOST_ATTEMPTS)
        for job in spent:
            fail(job, spent.filter(pk=job.pk), [reason])
        lost = list(silent.order_by("pk"))
        silent.filter(pk__in=[job.pk for job in lost]).update(status=Status.QUEUED, progress=0, heard_at=now)
        _ring(_waiting(model) if model.in_turn else lost)


def _waiting(model: type[Job]) -> list[Job]:
    """The job of this kind whose turn is next, if there is one."""
    return list(model._default_manager.filter(status=Status.QUEUED)[:1])


def _take_turn(model: type[Job]) -> None:
    """Do one job and ring for the next, unless a worker is at it or another job waits. The sweeper then rings later."""
    if model._default_manager.filter(status=Status.RUNNING).exists() or _ordinary(Status.QUEUED):
        return
    for job in _waiting(model):
        execute(job)
        _ring(_waiting(model))


def _ring(jobs: Iterable[Job]) -> None:
    calls = dict.fromkeys(
        ("take_turn", (job._meta.label,)) if job.in_turn else ("work", (job._meta.label, job.pk)) for job in jobs
    )
    try:
        with app.connection_for_write() as broker:
            for task, arguments in calls:
                broker.ensure_connection(max_retries=0)
                app.send_task(f"forexweb.jobs.tasks.{task}", arguments, connection=broker, retry=False)
    except Exception as error:  # each transport has errors of its own, and none may lose a job that is stored
        logger.warning("The broker did not answer, so the job waits for the next sweep: %s", error)
