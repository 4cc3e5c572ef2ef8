from django.apps import AppConfig
from django.db.models.signals import post_migrate


class BooksConfig(AppConfig):
    name = "forexweb.books"

    def ready(self) -> None:
        from forexweb.books.starting_funds import add_starting_funds

        post_migrate.connect(add_starting_funds, sender=self)
