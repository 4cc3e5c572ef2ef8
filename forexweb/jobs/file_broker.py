"""The SQLite broker of an installation without Redis."""

import sqlite3
from contextlib import closing

from celery.signals import worker_init
from django.conf import settings

from forexweb.jobs.celery import app

# Kombu only hides a delivered message, and the scheduler sends one every ten seconds for years.
FORGET_DELIVERED = """
CREATE TRIGGER IF NOT EXISTS forget_delivered AFTER UPDATE OF visible ON kombu_message WHEN NOT NEW.visible
BEGIN DELETE FROM kombu_message WHERE id = NEW.id; END
"""


def prepare() -> None:
    """Call it before the processes start: three of them creating the tables at once would collide."""
    with app.connection_for_write() as broker:
        broker.default_channel.queue_declare(app.conf.task_default_queue)
    with closing(sqlite3.connect(settings.BROKER_FILE)) as database:
        database.executescript(FORGET_DELIVERED)


@worker_init.connect
def _poll_often(**_: object) -> None:
    """A second's pause after each job would double a backtest's time. This transport has no option for it."""
    if not settings.REDIS_URL:
        from kombu.transport.sqlalchemy import Transport  # here, so that a worker on Redis loads no SQLAlchemy

        Transport.polling_interval = 0.1
