"""Starting a run: check the books, freeze them, and hand them to a worker or simulate them here."""

from dataclasses import asdict

from django.db import transaction
from django.utils import timezone

from forexweb._storage import documents
from forexweb.accounts import audit
from forexweb.accounts.models import Action, User
from forexweb.books import frames
from forexweb.jobs import execution, queue
from forexweb.runs.frozen import freeze
from forexweb.runs.limits import excesses
from forexweb.runs.models import Part, Run
from riskcore import Refusal
from riskcore.risk._resolve.centre import no_centre
from riskcore.risk._resolve.coverage import gaps
from riskcore.risk.inputs import Settings


def start_run(settings: Settings, user: User | None) -> Run:
    queue.require_room()
    run = _create(settings, user)
    queue.submit(run)
    return run


def run_here(settings: Settings, user: User | None = None) -> Run:
    run = _create(settings, user)
    execution.execute_here(run)
    return run


def _create(settings: Settings, user: User | None) -> Run:
    read_at = timezone.now()  # first, so that an import that lands meanwhile counts as a change since the run
    books = frames.read_books(settings)
    if problems := gaps(books, settings) or no_centre(books, settings) or excesses(books, settings):
        raise Refusal(problems)
    inputs = documents.pack(freeze(books))
    with transaction.atomic():
        run = Run.objects.create(created_by=user, created_at=read_at, **asdict(settings))
        Part.objects.create(run=run, name="inputs", content=inputs)
        audit.record(user, Action.RUN, f"#{run.pk} {run.as_of}")
    return run
