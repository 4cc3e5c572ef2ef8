"""Turning a draft into the current report."""

import hashlib
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation

from forexweb._storage import documents
from forexweb._storage.locks import exclusively
from forexweb.accounts import audit
from forexweb.accounts.models import Action, User
from forexweb.jobs import queue
from forexweb.jobs.execution import Progress, Store
from forexweb.jobs.models import UNDER_WAY
from forexweb.mail import notices
from forexweb.reports import preparing
from forexweb.reports.edition import Edition
from forexweb.reports.models import Draft, File, Policy, Publication, Report
from forexweb.reports.pdf import to_pdf
from forexweb.reports.sections import compose
from forexweb.reports.workbook import to_workbook
from forexweb.runs.models import Run
from riskcore import Message, Refusal


class Outdated(Refusal):
    def __init__(self) -> None:
        super().__init__([Message("The draft or what it rests on has changed. Read it again before publishing.")])


def checksum(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()


def publish(
    draft: Draft, user: User | None, when: datetime | None = None, progress: Progress = lambda share: None
) -> Report | None:
    """Publish the draft as given, or ask for approval and return None where the policy wants a second analyst."""
    if not draft.finished:
        raise Outdated
    author, approver = user, None
    if Policy.current().second_approval:
        if not user:
            raise Refusal("A second analyst must approve each report, so publish it on its page.")
        if draft.submitted_by in (None, user):
            _ask_for_approval(draft, user)
            return None
        author, approver = draft.submitted_by, user

    # The files are made first, so that the transaction is short and a failure here leaves nothing behind.
    edition = Edition.of(draft, when or timezone.now(), str(author or ""), str(approver or ""))
    files = _files(draft, edition, progress)
    with exclusively("reports"):
        if not draft.own_row.filter(revision=draft.revision).exists() or preparing.is_stale(draft):
            raise Outdated
        Report.objects.filter(current=True).update(current=False, archived_at=edition.published_at)
        parts = {f"run/{part.name}": part.content for part in draft.run.parts.all()}
        report = Report.objects.create(
            run=draft.run,
            as_of=draft.run.as_of,
            fiscal_year=edition.fiscal_year,
            quarter=edition.quarter,
            var=edition.outcome.row()["var"],
            published_at=edition.published_at,
            published_by=edition.published_by,
            approved_by=edition.approved_by,
            replaces=draft.replaces,
            checksums={name: checksum(content) for name, content in (files | parts).items()},
        )
        File.objects.bulk_create(File(report=report, name=name, content=content) for name, content in files.items())
        draft.own_row.delete()
        audit.record(user, Action.PUBLICATION, f"#{report.pk} {report.as_of}")
        notices.report_published(report.get_absolute_url())
    return report


def start_publishing(draft: Draft, user: User) -> None:
    """As `publish`, but the files are made by a worker. A request for approval needs none, and is made at once."""
    if not draft.finished or preparing.is_stale(draft):
        raise Outdated
    if Policy.current().second_approval and draft.submitted_by in (None, user):
        _ask_for_approval(draft, user)
        return
    queue.require_room()
    with exclusively("reports"):
        if not Publication.objects.filter(run=draft.run, status__in=UNDER_WAY).exists():
            Publication.objects.filter(run=draft.run).delete()
            queue.submit(Publication.objects.create(run=draft.run, revision=draft.revision, created_by=user))


def perform(publication: Publication, progress: Progress) -> Store:
    """Publishing ends in a transaction of its own, so a second attempt may find it done."""
    if not publication.run.published:
        if not (draft := Draft.objects.filter(run=publication.run, revision=publication.revision).first()):
            raise Outdated
        publish(draft, publication.created_by, progress=progress)
    return lambda: None


def publish_run(run: Run, user: User | None, when: datetime | None = None, **words: object) -> Report | None:
    """Prepare and publish in this process, for a script. If another report lands meanwhile, prepare again."""
    for tries_left in (2, 1, 0):
        draft = preparing.prepare(run, user, here=True)
        preparing.revise(draft, **words)
        try:
            return publish(draft, user, when)
        except Outdated:
            if not tries_left:
                raise
    raise AssertionError("unreachable")


@transaction.atomic
def _ask_for_approval(draft: Draft, user: User) -> None:
    if not draft.own_row.filter(revision=draft.revision).update(submitted_by=user):
        raise Outdated
    audit.record(user, Action.SUBMISSION, f"#{draft.run_id}")
    if draft.submitted_by != user:  # asking twice tells nobody twice
        notices.approval_asked(user, draft.get_absolute_url())


def _files(draft: Draft, edition: Edition, progress: Progress) -> dict[str, bytes]:
    files = {"basis": bytes(draft.basis), "figures": bytes(draft.figures or b"")}
    for done, (language, _name) in enumerate(settings.LANGUAGES):
        progress((done + 0.2) / len(settings.LANGUAGES))
        with translation.override(language):
            page = compose(edition)
            files[f"{language}.page"] = documents.pack(page)
            files[f"{language}.pdf"] = to_pdf(page, edition.published_at)
            files[f"{language}.xlsx"] = to_workbook(page, edition.outcome)
    return files
