from django.core.management import call_command

from forexweb.jobs.celery import app
from forexweb.reports import retention, today
from forexweb.studies._calculations import keeping


@app.task
def purge() -> None:
    retention.purge()
    keeping.purge()
    call_command("clearsessions")


@app.task
def refresh_today() -> None:
    today.refresh()
