"""Keys to the API."""

import hashlib
import secrets

from django.db import transaction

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
def revoke(token: Token, by: User) -> None:
    token.delete()
    audit.record(by, Action.TOKEN_REVOKED, f"{token.user.username}: {token.name}")


def owner(key: str) -> User | None:
    return User.objects.filter(tokens__digest=_digest(key), is_active=True).first()


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()  # a random key needs no slow hash
