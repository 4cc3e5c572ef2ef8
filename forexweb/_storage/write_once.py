"""Rows that the application can add but not rewrite."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django.db import models


class Unchangeable(TypeError):
    pass


class WriteOnceQuerySet(models.QuerySet):
    def update(self, **values: Any) -> int:
        if fixed := values.keys() - set(getattr(self.model, "changeable", ())):
            raise Unchangeable(f"{self.model.__name__}.{min(fixed)} cannot be changed.")
        return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        raise Unchangeable(f"{self.model.__name__} rows cannot be deleted.")


class WriteOnce(models.Model):
    """Only the fields in `changeable` can be updated, and a row goes only when what it belongs to is deleted."""

    changeable: ClassVar[Iterable[str]] = ()

    objects = WriteOnceQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise Unchangeable(f"A stored {type(self).__name__} cannot be saved again.")
        options["force_insert"] = True  # or a new instance with an old key would overwrite that row
        super().save(**options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        raise Unchangeable(f"A {type(self).__name__} cannot be deleted.")
