"""What the audit trail says of the rows that someone types, edits or removes."""

from collections.abc import Iterable
from typing import Any

from forexweb.accounts._changes import Change
from forexweb.books._kinds.declaration import ImportKind
from forexweb.books.models import Import


def counting(kind: ImportKind) -> set[int]:
    return set(kind.counting(kind.model).values_list("pk", flat=True))


def of_entry(kind: ImportKind, source: Import, counted: set[int], edited: Any = None) -> list[Change]:
    """`counted` are the rows that counted before this import was stored."""
    displaced = [edited] if edited else kind.model.objects.filter(pk__in=counted - counting(kind)).order_by("-pk")
    return between(kind, displaced, kind.model.objects.filter(source=source).order_by("pk"))


def between(kind: ImportKind, old_rows: Iterable[Any], new_rows: Iterable[Any]) -> list[Change]:
    """Values that stay are listed too, since they say which row it is."""
    old, new = _values(kind, old_rows), _values(kind, new_rows)
    pairs = {label: (old.get(label), new.get(label)) for label in new | old}
    return [Change(label, *pair) for label, pair in pairs.items() if pair != (None, None)]


def _values(kind: ImportKind, rows: Iterable[Any]) -> dict[object, object]:
    """Where several rows have a label, the first speaks for them."""
    values: dict[object, object] = {}
    for row in rows:
        for label, value in kind.values(row).items() if kind.values else ():
            values.setdefault(label, None if value == "" else value)
    return values
