"""Changes to planned payments and hedges that are not imports."""

from collections.abc import Collection

from django.utils import timezone

from forexweb._storage.locks import exclusively
from forexweb.accounts import audit
from forexweb.accounts.models import Action, User
from forexweb.books.models import Commitment, Fund


def remove(entry: Commitment, user: User) -> None:
    """It stays on record, and no longer counts."""
    with exclusively("books"):
        if type(entry)._default_manager.filter(pk=entry.pk, removed_at=None).update(removed_at=timezone.now()):
            audit.record(
                user,
                Action.REMOVAL,
                f"{entry.source.kind} {entry.date} {entry.fund.code} {entry.amount:.2f} {entry.currency}",
            )


def set_planned_only(codes: Collection[str], user: User) -> None:
    """These funds' planned payments replace their forecast; the others' come on top of it."""
    with exclusively("books"):
        Fund.objects.exclude(code__in=codes).update(planned_only=False)
        Fund.objects.filter(code__in=codes).update(planned_only=True)
        audit.record(user, Action.FUND, f"planned_only={', '.join(sorted(codes))}")
