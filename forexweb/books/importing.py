"""Importing a file: keep it, read it, store it."""

import hashlib
import zlib
from typing import Any

import pandas as pd
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from forexweb import extracts
from forexweb.accounts import audit
from forexweb.accounts.models import Action, User
from forexweb.books import storing
from forexweb.books.models import ADMINISTRATORS_KINDS, Import, Original
from forexweb.jobs import queue
from forexweb.jobs.execution import Progress, Store
from forexweb.jobs.models import Status
from forexweb.locks import exclusively
from riskcore import Message, Refusal


def read(kind: str, content: bytes, **options: Any) -> extracts.Extract:
    home: dict[str, Any] = {"home_currency": settings.HOME_CURRENCY, "first_month": settings.FIRST_MONTH}
    return extracts.read(kind, content, extracts.Options(**home | options))


@transaction.atomic
def upload(kind: str, name: str, content: bytes, user: User | None) -> Import:
    """Keep the file for a worker to import."""
    source = _keep(kind, name, content, user, {})
    queue.submit(source)
    return source


def perform(source: Import, progress: Progress) -> Store:
    extract = read(source.kind, zlib.decompress(source.original.content), **source.options)
    progress(0.5)
    return lambda: _store(source, extract)


def import_now(kind: str, files: list[tuple[str, bytes]], **options: Any) -> list[Import]:
    """Import in this process: every file, or none."""
    sources = []
    with transaction.atomic():
        for name, content in files:
            try:
                source = _keep(kind, name, content, None, options, status=Status.FINISHED)
                _store(source, read(kind, content, **options))
            except Refusal as refusal:
                refusal.reasons.insert(0, Message("%(file)s cannot be imported, so nothing was.", file=name))
                raise
            sources.append(source)
    return sources


@transaction.atomic
def enter(kind: str, rows: pd.DataFrame, user: User) -> Import:
    """Store what was typed on a page as a small file of its own, so that it has an import's checks and history."""
    content = rows.to_csv(index=False).encode()
    source = _keep(kind, "", content, user, {}, status=Status.FINISHED)
    _store(source, read(kind, content, decimal="."))
    return source


def _twin(source: Import) -> Import | None:
    """The import that already brought this file. Analysts' entries may return to an earlier state on purpose."""
    earlier = Import.objects.in_force().filter(kind=source.kind)
    if source.kind not in ADMINISTRATORS_KINDS or not source.file_name:
        earlier = earlier.filter(pk__in=earlier.order_by("-stored_at")[:1])
    return earlier.filter(checksum=source.checksum).first()


def _keep(kind: str, name: str, content: bytes, user: User | None, options: dict[str, Any], **state: Any) -> Import:
    checksum = hashlib.sha256(content).hexdigest()
    source = Import.objects.create(
        kind=kind, file_name=name[-255:], checksum=checksum, options=options, created_by=user, **state
    )
    Original.objects.create(source=source, content=zlib.compress(content, 1))
    return source


def _store(source: Import, extract: extracts.Extract) -> None:
    with exclusively("books"):
        if twin := _twin(source):
            notes = [
                Message("This file is already in the books as import %(number)s. Nothing changed.", number=twin.pk)
            ]
        else:
            storing.write(source, extract)
            source.months, source.rows_kept, source.stored_at = list(extract.months), len(extract.rows), timezone.now()
            notes = list(extract.notes)
            audit.record(source.created_by, Action.IMPORT, f"#{source.pk} {source.kind} {source.file_name}")
        source.notes = [note.to_dict() for note in notes]
        source.save(update_fields=["months", "rows_kept", "stored_at", "notes"])
