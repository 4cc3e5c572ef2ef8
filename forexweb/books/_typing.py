"""What the forms that type rows into the books share: asking about a doubtful rate before it is stored."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.books._kinds.doubts import Doubt
from forexweb.books.models import Import
from forexweb.display.forms import show_refusal
from riskcore import Refusal

CONFIRMATIONS = [("", _("Not confirmed")), ("accept", _("Confirmed as right"))]


def confirmation() -> forms.ChoiceField:
    """The field `off_market` of a form that takes a rate."""
    return forms.ChoiceField(
        label=_("Confirmation"),
        choices=CONFIRMATIONS,
        required=False,
        widget=forms.HiddenInput,  # until there is something to confirm
    )


def is_unconfirmed(form: forms.Form) -> bool:
    return not form.cleaned_data.get("off_market")


def saved(form: forms.Form, save: Callable[..., Import], *arguments: Any) -> Import | None:
    """Save a valid form. None, with the reason on the form, if it is invalid, refused or must be confirmed first."""
    if not form.is_valid():
        return None
    try:
        return save(*arguments)
    except Doubt as doubt:
        ask(form, doubt)
    except Refusal as refusal:
        show_refusal(form, refusal)
    return None


def ask(form: forms.Form, doubt: Doubt) -> None:
    show_refusal(form, doubt)
    form.fields["off_market"].widget = forms.Select(choices=CONFIRMATIONS)
    form.add_error("off_market", _("Correct the entry, or confirm it."))
