"""Typing a project's terms. They become a small import of their own, which replaces all that the project had."""

from decimal import Decimal
from typing import Any

import pandas as pd
from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.accounts.models import User
from forexweb.books import _typing, projects
from forexweb.books.entry_forms import CurrencyField, price_field
from forexweb.books.imports import importing
from forexweb.books.models import Import, Kind
from forexweb.books.projects import Standing
from forexweb.display import _numbers
from forexweb.extracts.files.sheets import tidy
from forexweb.extracts.kinds.projects import LONGEST_DELAY, MOST_ESCALATION

OWN = ("contingency", "delay", "longest_delay", "escalation")


def _figure(label: Any, most: int, help_text: Any) -> forms.DecimalField:
    return _numbers.DecimalField(label=label, min_value=0, max_value=most, required=False, help_text=help_text)


class ProjectForm(forms.Form):
    """With a field for each currency that the project has, and a pair of fields for one more."""

    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("As its payments and hedges give it."))
    currency = CurrencyField(required=False)
    rate = price_field(_("Approved rate"), required=False, help_text=_("Home currency per foreign unit."))
    contingency = _figure(_("Contingency"), 10**12, _("What is set aside for the whole project, in home currency."))
    delay = _figure(_("Likely delay (months)"), LONGEST_DELAY, _("How late its payments will most likely be."))
    longest_delay = _figure(_("Longest delay (months)"), LONGEST_DELAY, _("How late they could be at worst."))
    escalation = _figure(_("Escalation (per cent a year)"), MOST_ESCALATION, _("How fast a delayed payment grows."))
    off_market = _typing.confirmation()

    def __init__(self, data: Any = None, project: Standing | None = None) -> None:
        super().__init__(data)
        self.project = project
        self.codes = sorted({*project.rates, *project.unpaid}) if project else []
        if project:
            del self.fields["name"]
            held = {name: getattr(project, name) for name in OWN}
            held |= {f"rate_{code}": rate for code, rate in project.rates.items()}
            self.initial = {
                name: f"{Decimal(str(each)).normalize():f}" for name, each in held.items() if each is not None
            }
        for code in self.codes:
            label = _("Approved rate for %(currency)s") % {"currency": code}
            self.fields[f"rate_{code}"] = price_field(label, required=False)
        if self.codes:
            self.fields["currency"].label, self.fields["rate"].label = _("Another currency"), _("Its approved rate")
        self.order_fields(["name", *(f"rate_{code}" for code in self.codes)])

    @property
    def project_name(self) -> str:
        return self.project.name if self.project else self.cleaned_data["name"]

    def clean_name(self) -> str:
        if not (name := tidy(self.cleaned_data["name"])):
            raise forms.ValidationError(self.fields["name"].error_messages["required"])
        if projects.in_use().filter(name=name).exists():
            raise forms.ValidationError(_("There is already a project of this name. Open it in the list to edit it."))
        return name

    def clean(self) -> None:
        given = self.cleaned_data
        for code in self.project.unpaid if self.project else ():
            if given.get(f"rate_{code}", "at fault") is None:
                self.add_error(
                    f"rate_{code}", _("Payments are planned in this currency, so it needs an approved rate.")
                )
        if not self.errors.keys() & {"delay", "longest_delay"} and (given["delay"] or 0) > (
            given["longest_delay"] or 0
        ):
            self.add_error("delay", _("The likely delay cannot be longer than the longest."))
        if self.errors.keys() & {"currency", "rate"}:
            return
        if given["currency"] in self.codes:
            self.add_error("currency", _("This currency already has a field of its own."))
        elif given["currency"] and not given["rate"]:
            self.add_error("rate", _("Give the rate at which this currency was approved."))
        elif not given["currency"] and (given["rate"] or not (self.errors.keys() - {"name", *OWN} or self._rates())):
            self.add_error("currency", _("Give the code of a foreign currency, such as USD."))

    def _rates(self) -> dict[str, Decimal]:
        given = self.cleaned_data
        rates = {code: given[f"rate_{code}"] for code in self.codes} | {given["currency"]: given["rate"]}
        return {code: rate for code, rate in rates.items() if rate}

    def save(self, user: User) -> Import:
        own = {name: f"{value:f}" for name in OWN if (value := self.cleaned_data[name]) is not None}
        rows = [
            {"project": self.project_name, "currency": code, "rate": f"{rate:f}"} | own
            for code, rate in self._rates().items()
        ]
        return importing.enter(Kind.PROJECTS, pd.DataFrame(rows), user, ask=_typing.is_unconfirmed(self))
