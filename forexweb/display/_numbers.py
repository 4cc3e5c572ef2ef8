"""Numbers typed on a page, read as the page's language writes them.

A browser's own number field follows the browser's language, and drops a mark that it does not expect: 1,55 becomes 155.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any, Self

from django import forms
from django.db import models
from django.http import QueryDict
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from forexweb.display import formats

LANGUAGE_FIELD = "numbers_in"  # the language may be switched, in another tab, while a page stays open
GROUPED = r"[1-9]\d{0,2}(?:%s\d{3})+"


class Typed(str):
    """What a person typed. A script's values are not of this kind, and always have a decimal point."""

    language: str

    def __new__(cls, text: str, language: str = "en") -> Self:
        typed = super().__new__(cls, text)
        typed.language = language
        return typed


def plain(typed: Typed) -> str:
    """With a decimal point and no groups. What is no number in either language comes back as it is, to be refused."""
    sign, digits = re.fullmatch(r"([-+]?)(.*)", " ".join(typed.replace("−", "-").split())).groups()  # type: ignore[union-attr]
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits) and typed.language == "fr":
        readings = {"decimal": sign + digits.replace(".", ","), "whole": sign + digits.replace(".", "")}
        raise forms.ValidationError(
            _("Do you mean %(decimal)s or %(whole)s? Type one of those."), "ambiguous", readings
        )
    # Only 1,234 can be read in two ways, and there the page's own way comes first.
    marks = [(" ", ","), (".", ","), (" ", "."), (",", ".")]
    for group, decimal in marks if typed.language == "fr" else marks[::-1]:
        if re.fullmatch(rf"(?:\d*|{GROUPED % re.escape(group)})(?:{re.escape(decimal)}\d*)?", digits):
            return sign + digits.replace(group, "").replace(decimal, ".")
    return str(typed)


def written(number: object) -> str:
    """As the reader would type it: with their decimal mark, and no groups."""
    text = f"{Decimal(str(number)):f}" if isinstance(number, float | Decimal) else str(number)
    return text.replace(".", ",") if formats.language() == "fr" else text


class NumberInput(forms.TextInput):
    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        value = data.get(name)
        if isinstance(data, QueryDict) and isinstance(value, str):
            return Typed(value, data.get(LANGUAGE_FIELD) or formats.language())
        return value

    def format_value(self, value: Any) -> str | None:
        if not isinstance(value, Typed):
            return None if value in (None, "") else written(value)
        if value.language != formats.language():
            with suppress(forms.ValidationError):
                return written(plain(value))
        return value

    def render(self, *args: Any, **options: Any) -> SafeString:
        language = format_html('<input type="hidden" name="{}" value="{}">', LANGUAGE_FIELD, formats.language())
        return super().render(*args, **options) + language


class _AsTyped(forms.IntegerField):
    """The base of Django's three kinds of number is its integer field."""

    widget = NumberInput

    def to_python(self, value: Any) -> Any:
        return super().to_python(plain(value) if isinstance(value, Typed) else value)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # A phone's keypad for decimals has no minus sign.
        return {"inputmode": "decimal"} if self.min_value is not None and self.min_value >= 0 else {}  # type: ignore[operator]


class IntegerField(_AsTyped):
    pass


class FloatField(_AsTyped, forms.FloatField):
    pass


class DecimalField(_AsTyped, forms.DecimalField):
    pass


def formfield(field: models.Field, **options: Any) -> Any:
    """A model form's `formfield_callback`."""
    kinds = {models.FloatField: FloatField, models.DecimalField: DecimalField, models.IntegerField: IntegerField}
    for kind, form_class in kinds.items():
        if isinstance(field, kind) and not field.choices:
            options.setdefault("form_class", form_class)
    return field.formfield(**options)
