"""Pages' forms as the API's checks, so that the two cannot drift apart."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django import forms
from rest_framework import serializers
from rest_framework.request import Request

Form = TypeVar("Form", bound=forms.BaseForm)


def body_of(request: Request) -> dict[str, Any]:
    if not isinstance(request.data, Mapping):
        raise serializers.ValidationError({"detail": ["The body must be a JSON object."]})
    return dict(request.data)


def as_typed(values: Mapping[str, Any]) -> dict[str, str]:
    """JSON values as a person would type them, since that is all that a form's fields expect."""
    return {
        name: " ".join(map(str, value)) if isinstance(value, list) else str(value)
        for name, value in values.items()
        if value is not None
    }


def valid(form: Form) -> Form:
    if not form.is_valid():
        raise serializers.ValidationError({name: list(map(str, errors)) for name, errors in form.errors.items()})
    return form


def described(name: str, fields: Mapping[str, forms.Field]) -> type[serializers.Serializer]:
    """For the schema only."""

    def mirror(field: forms.Field) -> serializers.Field:
        shared: dict[str, Any] = {"required": field.required and field.initial is None, "help_text": field.label}
        if isinstance(field, forms.IntegerField):  # which the float and decimal fields are too
            return serializers.FloatField(**shared)
        if isinstance(field, forms.DateField):
            return serializers.DateField(**shared)
        if type(field) is forms.ChoiceField:
            return serializers.ChoiceField(field.choices, **shared)  # type: ignore[arg-type]
        return serializers.CharField(**shared)

    return type(f"{name}Serializer", (serializers.Serializer,), {key: mirror(field) for key, field in fields.items()})
