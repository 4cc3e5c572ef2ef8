"""How forms look, and the fields that Django's own would get wrong here."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from forexweb.display._numbers import NumberInput
from forexweb.display.formats import said
from riskcore import Message, Refusal


class Renderer(TemplatesSetting):
    form_template_name = "display/form.html"


class DateField(forms.DateField):
    """ISO only, so that the reader's language can never swap day and month."""

    input_formats = ["%Y-%m-%d"]
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 1970 <= value.year <= 2069:  # the years that extracts can hold
            raise forms.ValidationError(self.error_messages["invalid"])


class MonthField(DateField):
    """The first day of a month."""

    input_formats = ["%Y-%m"]
    widget = forms.DateInput({"type": "month", "placeholder": "2021-04"}, "%Y-%m")


Menu = tuple[Any, Mapping[Any, Any]]  # a label, and the label of each choice


class MenuForm(forms.Form):
    """Menus that choose what a page shows. What is missing or unknown falls back to the first choice."""

    def __init__(self, asked: Mapping[str, Any], **menus: Menu) -> None:
        self.chosen: dict[str, Any] = {
            name: asked[name] if asked.get(name) in choices else next(iter(choices), "")
            for name, (_, choices) in menus.items()
        }
        super().__init__(initial=self.chosen)
        for name, (label, choices) in menus.items():
            self.fields[name] = forms.ChoiceField(label=label, choices=list(choices.items()))


def show_refusal(form: forms.BaseForm, refusal: Refusal, field: str | None = None) -> None:
    form.add_error(field, forms.ValidationError([said(reason) for reason in refusal.reasons]))


def require_both_languages(form: forms.BaseForm, field: str, message: Any) -> None:
    """Of the fields `FIELD_en` and `FIELD_fr`, neither or both."""
    english, french = (form.cleaned_data.get(f"{field}_{language}") for language in ("en", "fr"))
    if not form.errors and bool(english) != bool(french):
        form.add_error(f"{field}_fr" if english else f"{field}_en", message)


def posted(request: Any) -> Any:
    """The data to bind a form to. Unlike `request.POST or None`, an empty POST still counts as one."""
    return request.POST if request.method == "POST" else None


def require_valid(form: forms.BaseForm) -> None:
    """For a script's values: refuse with each field's error."""
    if form.errors:
        raise Refusal(
            [Message("%(subject)s: %(remark)s", subject=name, remark=why[0]) for name, why in form.errors.items()]
        )


def with_defaults(fields: Mapping[str, forms.Field], given: Mapping[str, Any]) -> dict[str, Any]:
    numbers = {name: field.widget for name, field in fields.items() if isinstance(field.widget, NumberInput)}
    values = {
        name: numbers[name].value_from_datadict(given, {}, name) if name in numbers else given.get(name)
        for name in fields
    }
    return {name: field.initial if values[name] is None else values[name] for name, field in fields.items()}
