"""Keys to the API."""

import hashlib
import secrets
from contextlib import suppress
from datetime import timedelta

from django.db import OperationalError, transaction
from django.utils import timezone

from forexweb.accounts import audit
from forexweb.accounts.models import Action, Token, User


@transaction.atomic
def issue(user: User, name: str) -> str:
    """The key, which cannot be shown again."""
    key = f"forex_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=user, name=name, digest=_digest(key))
    audit.record(user, Action.TOKEN, name)
    return key


@transaction.atomic
def revoke(token: Token, by: User | None) -> None:
    token.delete()
    audit.record(by, Action.TOKEN_REVOKED, f"{token.user.username}: {token.name}")


def owner(key: str) -> User | None:
    token = Token.objects.filter(digest=_digest(key), user__is_active=True).select_related("user").first()
    if not token or token.expired:
        return None
    user, now = token.user, timezone.now()
    if not user.used_at or now - user.used_at > timedelta(hours=1):  # so that reading is rarely a write
        with suppress(OperationalError):  # a full disk must not stop reading
            User.objects.filter(pk=user.pk).update(used_at=now)
    return user


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()  # a random key needs no slow hash
