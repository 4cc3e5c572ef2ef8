"""The audit trail. Record an act in the transaction that does it, so that neither stands without the other."""

import logging
from collections.abc import Iterable
from typing import Any

from django.contrib.auth import signals
from django.db import transaction
from django.dispatch import receiver
from django.forms import ModelForm

from forexweb.accounts._changes import Change, changes_in, stored
from forexweb.accounts.models import Action, Event, User

logger = logging.getLogger("forexweb.security")
PLAIN = {Action.USER, Action.PASSWORD, Action.SIGN_IN_FAILED, Action.DISPOSAL, Action.PURGE}  # with no figure to leak


def record(user: object, action: Action, subject: object = "", changes: Iterable[Change] = ()) -> None:
    actor = user.username if isinstance(user, User) else ""
    event = Event.objects.create(actor=actor, action=action, subject=str(subject), changes=stored(changes))
    facts = {"event": action.value, "actor": event.actor} | ({"subject": event.subject} if action in PLAIN else {})
    transaction.on_commit(lambda: logger.info(action.value, extra=facts))


def record_settings(user: object, form: ModelForm) -> None:
    """Save a form of the administrator's settings, with what it changed."""
    with transaction.atomic():
        form.save()
        record(user, Action.POLICY, changes=changes_in(form))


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
