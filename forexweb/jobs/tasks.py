from django.apps import apps

from forexweb.jobs import execution, queue
from forexweb.jobs.celery import app


@app.task
def work(label: str, pk: int) -> None:
    if job := apps.get_model(label).objects.filter(pk=pk).first():
        execution.execute(job)


@app.task
def take_turn(label: str) -> None:
    queue._take_turn(apps.get_model(label))


@app.task
def sweep() -> None:
    queue.sweep()
