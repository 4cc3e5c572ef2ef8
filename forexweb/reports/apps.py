from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save


class ReportsConfig(AppConfig):
    name = "forexweb.reports"

    def ready(self) -> None:
        post_save.connect(_user_saved, settings.AUTH_USER_MODEL)


def _user_saved(instance: Any, update_fields: frozenset[str] | None, **details: Any) -> None:
    """A limit may come from a page, a command, the directory or a sign-in provider, and each saves the user."""
    if instance.funds and (update_fields is None or "funds" in update_fields):
        from forexweb.reports import _copies  # here, since it loads Celery and most commands need none

        _copies.ask_for_user(instance)
