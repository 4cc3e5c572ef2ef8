import time
from datetime import timedelta

import pytest
from django.utils import timezone

from forexweb.books.models import Category, Import
from forexweb.jobs import execution, queue
from riskcore import Refusal


@pytest.fixture
def job(transactional_db):
    return Import.objects.create()


@pytest.fixture
def perform_with(monkeypatch, job):
    def execute(performer):
        monkeypatch.setattr("forexweb.books.imports.importing.perform", performer)
        execution.execute(Import.objects.get())
        job.refresh_from_db()

    return execute


def store():
    Category.objects.create(code=f"STORED{Category.objects.count()}")


def times_stored():
    return Category.objects.filter(code__startswith="STORED").count()


def fall_silent():
    Import.objects.update(heard_at=timezone.now() - timedelta(hours=1))


def test_a_job_delivered_twice_is_done_once(job, perform_with):
    perform_with(lambda job, progress: store)
    perform_with(lambda job, progress: store)
    assert (job.status, job.attempts, times_stored()) == ("finished", 1, 1)


def test_progress_reaches_the_database_and_cancelling_stops_the_work(job, perform_with):
    def endless(job, progress):
        for _ in range(2000):
            progress(0.4)
            if job.own_row.filter(progress=40):
                queue.cancel(job.own_row)
            time.sleep(0.01)
        pytest.fail("it was not stopped")

    perform_with(endless)
    assert job.status == "cancelled"


def test_a_worker_given_up_for_dead_stores_nothing(job, perform_with):
    def slow(job, progress):
        Import.objects.update(status="queued")
        return store

    perform_with(slow)
    assert (job.status, times_stored()) == ("queued", 0)


@pytest.mark.parametrize(("error", "reason"), [(Refusal("No rates."), "No rates."), (KeyError(), "worker's log")])
def test_a_failure_leaves_a_reason_and_nothing_else(job, perform_with, error, reason):
    def store_half():
        store()
        raise error

    perform_with(lambda job, progress: store_half)
    assert (job.status, times_stored()) == ("failed", 0)
    assert reason in str(execution.reasons_of(job)[0])


@pytest.mark.parametrize(("attempts", "status"), [(1, "queued"), (3, "failed")])
def test_the_sweeper_hands_out_a_silent_job_but_not_for_ever(job, attempts, status):
    Import.objects.update(status="running", attempts=attempts)
    queue.sweep()
    assert Import.objects.get().status == "running"
    fall_silent()
    queue.sweep()
    assert Import.objects.get().status == status
