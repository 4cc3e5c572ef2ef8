"""The audit trail. Record an act in the transaction that does it, so that neither stands without the other."""

from typing import Any

from django.contrib.auth import signals
from django.dispatch import receiver

from forexweb.accounts.models import Action, Event, User


def record(user: object, action: Action, subject: object = "") -> None:
    Event.objects.create(actor=user.username if isinstance(user, User) else "", action=action, subject=str(subject))


@receiver(signals.user_logged_in)
def _signed_in(user: User, **details: Any) -> None:
    record(user, Action.SIGN_IN)


@receiver(signals.user_logged_out)
def _signed_out(user: User | None, **details: Any) -> None:
    if user:
        record(user, Action.SIGN_OUT)


@receiver(signals.user_login_failed)
def _failed(credentials: dict[str, str], **details: Any) -> None:
    # An unknown name is often a password typed in the wrong box, so it is not kept.
    record(User.objects.filter(username=credentials.get("username")).first(), Action.SIGN_IN_FAILED)
