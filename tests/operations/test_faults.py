"""Each fault ends with every job ended once, within two minutes of recovery, and the published report intact."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from urllib.error import HTTPError

import psycopg
import pytest
import redis

from benchmarks.ledger_import import generated
from tests.operations.production import LONG_RUN, RUN, Script
from tests.servers import kill, wait_for
from tests.system.installation import Installation


def start_run(site, settings):
    return f"runs/{site.call('runs/', settings)['id']}/"


def assert_whole(site, run, attempts):
    number = site.ended(run)["id"]
    assert site.postgres.query(f"SELECT status, attempts FROM runs_run WHERE id = {number}") == [("finished", attempts)]
    assert site.postgres.query(f"SELECT count(*) FROM runs_part WHERE run_id = {number}") == [(3,)]
    assert "intact" in site.command("verify_report", 1)


@contextmanager
def stalled_at(site, table):
    """Holds a table, so that a transaction stops at its first write there. Yields a wait for that moment."""
    with psycopg.connect(site.postgres.url) as blocker:
        blocker.execute(f"LOCK {table} IN EXCLUSIVE MODE")
        yield lambda: wait_for(
            lambda: site.postgres.query(f"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '{table}'::regclass")
        )


def test_a_worker_killed_mid_run(site):
    _, worker, _ = site.up_all()
    site.until(run := start_run(site, LONG_RUN), "running")
    kill(worker)
    site.up("worker")
    assert_whole(site, run, attempts=2)


def test_redis_restarted_empty_with_jobs_queued(site):
    site.up("web")
    site.up("scheduler")
    runs = [start_run(site, RUN) for _ in range(2)]
    site.redis.stop()
    site.redis.start()
    site.up("worker")
    for run in runs:
        assert_whole(site, run, attempts=1)


def test_redis_down_at_submission(site):
    site.up_all()
    wait_for(lambda: all(site.health().values()))
    site.redis.stop()
    run = start_run(site, RUN)
    assert not site.health()["broker"]
    assert site.call("reports/current/")["id"] == 1
    site.redis.start()
    assert_whole(site, run, attempts=1)


def test_a_task_delivered_twice(site):
    site.up("web")
    run = start_run(site, LONG_RUN)
    with redis.from_url(site.redis.url) as broker:
        broker.lpush("celery", *broker.lrange("celery", 0, -1))
        assert broker.llen("celery") == 2
        site.up("worker")
        site.up("worker")
        assert_whole(site, run, attempts=1)
        assert broker.llen("celery") == 0


def test_the_database_dropping_every_connection_while_results_are_stored(site):
    site.up("web")
    run = start_run(site, RUN)
    with suppress(psycopg.OperationalError), stalled_at(site, "runs_part") as reached:
        site.up("worker")
        site.up("scheduler")
        reached()
        site.postgres.stop()
    assert not site.health()["database"]
    site.postgres.start()
    assert_whole(site, run, attempts=2)


def test_the_server_killed_during_an_import(site):
    everything, count = site.up_all(), "SELECT count(*) FROM books_transaction"
    [(before,)] = site.postgres.query(count)
    with stalled_at(site, "accounts_event") as reached:  # its rows are written, and its line in the audit trail is next
        sent = site.upload("ledger", generated(20_000).to_csv(index=False).encode())
        reached()
        for process in everything:
            kill(process)
    assert site.postgres.query(count) == [(before,)]
    site.up_all()
    stored = site.ended(f"imports/{sent['id']}/")["rows_kept"]
    assert site.postgres.query(count) == [(before + stored,)] != [(before,)]
    assert "intact" in site.command("verify_report", 1)


def test_the_server_killed_during_a_publication(site):
    web, *_ = site.up_all()
    number = site.ended(start_run(site, RUN))["id"]
    with (
        ThreadPoolExecutor() as pool,
        stalled_at(site, "reports_file") as reached,
    ):  # the old report is already archived
        publishing = pool.submit(site.call, "reports/", {"run": number})
        reached()
        kill(web)
    assert isinstance(publishing.exception(), OSError)
    site.up("web")
    assert [(each["id"], each["current"]) for each in site.call("reports/")["results"]] == [(1, True)]
    site.call("reports/", {"run": number})
    assert all("intact" in site.command("verify_report", each) for each in (1, number))


@pytest.fixture
def small_disk(tmp_path):
    (disk := tmp_path / "data").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", disk]).returncode:
        pytest.skip("mounting a small disk needs root")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


class Single(Script, Installation):
    pass


def test_a_full_disk(small_disk, backup):
    with Single(small_disk.parent, FOREX_API_RATE="100000") as site:
        site.token = backup[1]
        site.command("restore", backup[0])
        server = site.serve()
        site.until(run := start_run(site, LONG_RUN), "running")
        with pytest.raises(OSError, match="No space"), (small_disk / "filler").open("wb", buffering=0) as filler:  # noqa: PT012
            while True:
                filler.write(os.urandom(4096))
        with pytest.raises(HTTPError, match="503"):
            site.upload("ledger", generated(20_000).to_csv(index=False).encode())
        refused = site.run("backup", small_disk / "backup.zip")
        assert (refused.returncode, "Traceback" in refused.stderr, (small_disk / "backup.zip").exists()) == (
            1,
            False,
            False,
        )
        wait_for(lambda: "The database failed during" in site.log.read_text() or site.call(run)["status"] == "finished")
        assert site.call("reports/current/")["id"] == 1

        (small_disk / "filler").unlink()
        assert site.ended(run)["status"] == site.ended(start_run(site, RUN))["status"] == "finished"
        assert (server.poll(), site.call("imports/")["count"]) == (None, 3)
        assert "intact" in site.command("verify_report", 1)
