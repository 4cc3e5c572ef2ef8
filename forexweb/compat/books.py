"""What replaces a row of the books, as the queries that the first releases offered."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, Value
from django.db.models.lookups import Exact

from forexweb.books.models import EntryQuerySet


def _by_key(model: Any, later: EntryQuerySet) -> list[EntryQuerySet]:
    return [later.filter(source__adds=False, **{name: OuterRef(name) for name in model.key})]


def _terms(model: Any, later: EntryQuerySet) -> list[EntryQuerySet]:
    return [later.filter(Q(currency=OuterRef("currency")) | Q(source__file_name=""), project=OuterRef("project"))]


def _unless_past(model: Any, later: EntryQuerySet) -> list[EntryQuerySet]:
    day = OuterRef("date")
    return _by_key(model, later.filter(Q(date__lte=day) | Q(source__past_until__lt=day) | Q(source__past_until=None)))


def _deals(model: Any, later: EntryQuerySet) -> list[EntryQuerySet]:
    [same_key] = _unless_past(model, later)
    deals = model.objects.in_force().exclude(reference="")
    again = deals.filter(reference=OuterRef("reference"), pk__lt=OuterRef("pk")).exclude(source=OuterRef("source"))
    unnamed = Exact(Value(""), OuterRef("reference"))
    of_unnamed_book = ~Exists(deals.filter(source=OuterRef("source")))
    return [
        later.exclude(reference="").filter(reference=OuterRef("reference")),
        same_key.filter(Q(unnamed, ~Exists(again)) | Q(of_unnamed_book)),
    ]


def _replacing(model: Any, later: EntryQuerySet) -> list[EntryQuerySet]:
    """Those of the `later` rows that replace the outer query's row."""
    rules = {"ProjectTerms": _terms, "Payment": _unless_past, "Hedge": _deals}
    return rules.get(model.__name__, _by_key)(model, later)


replacing: Any = classmethod(_replacing)
