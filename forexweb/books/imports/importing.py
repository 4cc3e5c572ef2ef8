"""An import's life. Every way in (page, command, API, typing, fetching) ends in the same `_store`."""

import hashlib
import zlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pandas as pd
from django.db import transaction
from django.utils import timezone

from forexweb import extracts
from forexweb._storage.locks import exclusively
from forexweb.accounts import audit
from forexweb.accounts.models import Action, User
from forexweb.books import _rate_history, _replacing, frames, reversals
from forexweb.books.imports import preview, reading, storing
from forexweb.books.models import COMMITMENTS, Category, Hedge, Import, Kind, Original, ProjectTerms
from forexweb.jobs import queue
from forexweb.jobs.execution import Progress, Store
from forexweb.jobs.models import Status
from riskcore import Message, Refusal


@transaction.atomic
def upload(kind: str, name: str, content: bytes, user: User | None, **choices: Any) -> Import:
    """Hand a file to a worker, which previews it or, if `confirmed`, stores it. `choices` are fields of Import."""
    queue.require_room()
    source = _keep(kind, name, content, user, **choices)
    queue.submit(source)
    return source


def answer(source: Import, options: dict[str, Any]) -> None:
    """Read the file again, with a doubt settled or its columns mapped."""
    columns = source.options.get("columns", {}) | options.get("columns", {})
    _again(source, options=source.options | options | {"columns": columns})


def confirm(source: Import, user: User, *, adds: bool = False, new_funds: Category | None = None) -> None:
    if not source.previewed:
        raise Refusal("This import is not waiting to be stored.")
    _again(source, confirmed=True, adds=adds, new_funds=new_funds, created_by=user)


def discard(source: Import) -> None:
    """Forget a file that never reached the books."""
    with exclusively("books"):
        source.own_row.filter(stored_at=None).delete()


def withdraw(source: Import, user: User | None) -> None:
    """Its figures stay on record but no longer count, so whatever it replaced counts again."""
    with exclusively("books"):
        if not Import.objects.in_force().filter(pk=source.pk).update(withdrawn_at=timezone.now(), withdrawn_by=user):
            raise Refusal("This import is not in the books.")
        _settle(source)
        audit.record(user, Action.WITHDRAWAL, f"#{source.pk} {source.kind} {source.file_name}")


def perform(source: Import, progress: Progress) -> Store:
    try:
        extract = reading.read(source.kind, source.content(), source.options, lambda share: progress(0.6 * share))
    except (extracts.Ambiguity, extracts.UnknownColumns) as doubt:
        if source.confirmed:
            raise
        question = preview.question(doubt)
        return lambda: source.own_row.update(question=question, preview={})
    progress(0.6)
    return lambda: _store(source, extract)


def import_now(kind: str, files: list[tuple[str, bytes]], *, dry_run: bool = False, **choices: Any) -> list[Import]:
    """Import in this process: every file, or none."""
    name = ""
    try:
        read = []  # first, since reading takes longest and must not hold up other writers
        with ThreadPoolExecutor(1) as beside:
            for name, content in files:
                packing = beside.submit(_packed, content)
                read.append((name, content, reading.read(kind, content, choices.get("options", {})), packing.result()))
        sources = []
        with transaction.atomic():
            for name, content, extract, packed in read:
                sources.append(
                    _keep(kind, name, content, None, packed, status=Status.FINISHED, confirmed=True, **choices)
                )
                _store(sources[-1], extract)
            transaction.set_rollback(dry_run)
        return sources
    except Refusal as refusal:
        refusal.reasons.insert(0, Message("%(file)s cannot be imported, so nothing was.", file=name))
        raise


@transaction.atomic
def enter(kind: str, rows: pd.DataFrame, user: User | None, name: str = "", **choices: Any) -> Import:
    """Store what was typed on a page as a small file of its own, so that it has an import's checks and history."""
    content = rows.to_csv(index=False).encode()
    source = _keep(kind, name, content, user, status=Status.FINISHED, confirmed=True, **choices)
    _store(source, reading.read(kind, content, {"decimal": "."} | reading.as_entered(kind) | source.options))
    return source


def _keep(kind: str, name: str, content: bytes, user: User | None, packed: bytes = b"", **fields: Any) -> Import:
    extracts.check_size(len(content))
    checksum = hashlib.sha256(content).hexdigest()
    source = Import.objects.create(kind=kind, file_name=name[-255:], checksum=checksum, created_by=user, **fields)
    Original.objects.create(source=source, content=packed or _packed(content))
    return source


def _packed(content: bytes) -> bytes:
    return zlib.compress(content, 1)


def _again(source: Import, **changes: Any) -> None:
    queue.again(source, source.own_row.filter(stored_at=None), question={}, **changes)


def _settle(source: Import) -> None:
    """Work out what counts, now that this import is stored or withdrawn."""
    (_rate_history if source.kind == Kind.RATES else _replacing).settle_after(source)
    if source.kind == Kind.LEDGER:
        reversals.match()


def _twin(source: Import) -> Import | None:
    """The import that already brought this file, and still stands whole."""
    if source.kind == Kind.MODELS or not source.file_name:
        return None  # someone may mean to go back to an earlier model or rate, or to enter an equal payment
    earlier = Import.objects.in_force().filter(kind=source.kind, checksum=source.checksum).first()
    if earlier and not source.adds and _read_otherwise(source, earlier):
        return None
    if earlier and _updated_since(earlier):
        return None
    model = COMMITMENTS.get(source.kind)
    if earlier and model and not source.adds and model.objects.filter(source=earlier).exclude(removed_at=None).exists():
        return None
    return earlier


def _updated_since(earlier: Import) -> bool:
    """Terms and deals are updated by sending them again, so sending the old ones again must bring them back."""
    model, name = (ProjectTerms, "project") if earlier.kind == Kind.PROJECTS else (Hedge, "reference")
    own = model.objects.filter(source=earlier).exclude(**{name: ""}).values(name)
    return model.objects.in_force().filter(source__gt=earlier, **{f"{name}__in": own}).exists()


def _read_otherwise(source: Import, earlier: Import) -> bool:
    """With another answer, such as the direction of its rates, or under another setting of the document types."""
    if any(answer and answer != earlier.options.get(name) for name, answer in source.options.items()):
        return True
    return source.kind == Kind.LEDGER and earlier.rows_kept != source.preview["kept"]


def _store(source: Import, extract: extracts.Extract) -> None:
    """Preview against the books as they now stand and, if that is what was confirmed, write."""
    with exclusively("books"):
        source.past_until = frames.past_until() if source.kind in COMMITMENTS else None
        supplement = source.kind == Kind.LEDGER and reversals.only_reverses(extract)
        if supplement:
            source.adds, extract = True, reversals.without_held_credits(extract)
        seen, source.preview = source.preview, preview.describe(source.kind, extract, source.adds, source.past_until)
        notes = [*extract.notes, *preview.warnings(source.kind, extract, source.adds)]
        if supplement:
            source.preview["replaces"] = []
            notes.append(Message("The file only reverses invoices, so it is added to the books and replaces nothing."))
        if twin := _twin(source):
            source.preview = {}
            notes = [
                Message("This file is already in the books as import %(number)s. Nothing changed.", number=twin.pk)
            ]
        elif source.confirmed and seen and seen["replaces"] != source.preview["replaces"]:
            source.confirmed = False
            notes.insert(0, Message("The books changed after the preview, so nothing was stored. Check it again."))
        elif source.confirmed:
            storing.write(source, extract)
            reading.remember_columns(source.kind, source.options.get("columns", {}))
            source.months, source.rows_kept, source.stored_at = list(extract.months), len(extract.rows), timezone.now()
            audit.record(source.created_by, Action.IMPORT, f"#{source.pk} {source.kind} {source.file_name}")
        source.notes = [note.to_dict() for note in notes]
        stored = ["adds", "past_until", "months", "rows_kept", "stored_at"] if source.stored_at else []
        source.save(update_fields=["preview", "confirmed", "notes", *stored])
        if stored:
            _settle(source)
        Original.objects.filter(source=source).update(left_out=preview.pack_left_out(extract))
