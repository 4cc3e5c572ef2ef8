"""Adding users."""

from collections.abc import Iterable

from django.contrib.auth.password_validation import validate_password

from forexweb.accounts.models import User


def add_user(name: str, password: str, roles: Iterable[str]) -> User:
    """Raises ValidationError for a name in use or a weak password."""
    user = User(username=name, roles=sorted(set(roles)))
    validate_password(password, user)
    user.set_password(password)
    user.full_clean()
    user.save()
    return user
