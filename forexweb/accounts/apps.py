from importlib import import_module

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "forexweb.accounts"

    def ready(self) -> None:
        import_module("forexweb.accounts.audit")  # it listens for sign-ins
