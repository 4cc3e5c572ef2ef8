"""The headings that people have mapped to fields, remembered for the next file while their import is in force."""

from django.utils.translation import gettext_lazy as _

from forexweb._storage.locks import exclusively
from forexweb.accounts import audit
from forexweb.accounts._changes import Change
from forexweb.accounts.models import Action, User
from forexweb.books._kinds import declared
from forexweb.books.models import ColumnName, Import
from riskcore import Refusal


def in_force(kind: str) -> dict[str, ColumnName]:
    """The latest mapping of each heading."""
    stored = ColumnName.objects.filter(kind=kind, source__withdrawn_at=None).select_related("source").order_by("pk")
    return {each.heading: each for each in stored if _lasts(kind, each.field)}


def remember(kind: str, columns: dict[str, str], source: Import | None) -> None:
    ColumnName.objects.bulk_create(
        ColumnName(kind=kind, heading=heading, field=field, source=source)
        for heading, field in columns.items()
        if _lasts(kind, field)
    )


def change(mapping: ColumnName, field: str | None, user: User) -> None:
    """Map its heading to another field or, with None, forget it. Files already stored stay as they were read."""
    if field is not None and field not in declared(mapping.kind).reader.FIELDS:
        raise Refusal("The option %(option)s cannot be “%(value)s”.", option=mapping.heading, value=field)
    with exclusively("books"):
        ColumnName.objects.filter(kind=mapping.kind, heading=mapping.heading).delete()
        if field is not None:
            remember(mapping.kind, {mapping.heading: field}, None)
        changes = [Change(_("Read as"), mapping.field, field)]
        audit.record(user, Action.POLICY, f"{mapping.kind}: {mapping.heading}", changes=changes)


def _lasts(kind: str, field: str) -> bool:
    """Which currency a column holds does not last: the next file with that heading may hold another."""
    return not declared(kind).columns_are_currencies or field in declared(kind).reader.FIELDS
