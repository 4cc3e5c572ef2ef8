from forexweb.accounts import _once, users
from forexweb.jobs.celery import app


@app.task
def deactivate_dormant() -> None:
    users.deactivate_dormant()
    _once.purge()
