"""Each view states the right that it needs."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, Literal

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_http_methods

from forexweb.accounts._once import at_most_once
from forexweb.accounts.models import User

Right = Literal["read", "inspect", "analyse", "administer"]
View = Callable[..., HttpResponse]


class Request(HttpRequest):
    """A request that has passed `needs`."""

    user: User


def may(user: object, right: Right) -> bool:
    return isinstance(user, User) and user.is_active and getattr(user, f"may_{right}")


def limit_of(user: object) -> frozenset[str] | None:
    """The codes of the only funds and categories that a user may see, or None for all. The books show all."""
    if not isinstance(user, User):
        return None  # a command
    return frozenset(user.funds) if user.funds and not user.may_inspect else None


def needs(get: Right | None = None, *, post: Right | None = None) -> Callable[[View], View]:
    """Allow GET to holders of one right and POST to holders of another. A method with no right is not allowed."""
    rights = {method: right for method, right in (("GET", get), ("HEAD", get), ("POST", post)) if right}

    def decorate(view: View) -> View:
        @login_required
        @require_http_methods(list(rights))
        @cache_control(private=True, no_store=True)
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            if getattr(request.user, "must_change_password", False) and request.path != reverse("password"):
                return redirect("password")
            if not may(request.user, rights[str(request.method)]):
                raise PermissionDenied
            act = partial(view, request, *args, **kwargs)
            return at_most_once(request, act) if request.method == "POST" else act()

        return guarded

    return decorate
