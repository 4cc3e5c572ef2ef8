from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.display.forms import DateField
from forexweb.runs import tables, wording
from forexweb.runs.models import Method, SettlementRule
from forexweb.runs.outcome import Outcome
from riskcore import Message, Refusal
from riskcore.arrays import MAX_MONTHS
from riskcore.risk.inputs import Settings
from riskcore.risk.totals import ALL


class RunForm(forms.Form):
    """The limits of a run, for the page and the command alike."""

    as_of = DateField(label=_("As-of date"), help_text=_("The last day of a month. Nothing later is read."))
    months = forms.IntegerField(label=_("Months ahead"), initial=Settings.months, min_value=1, max_value=MAX_MONTHS)
    confidence = forms.FloatField(
        label=_("Confidence (%)"),
        initial=95,
        min_value=80,
        max_value=99.9,
        help_text=_("At 95, the Value-at-Risk is passed one time in twenty."),
    )
    method = forms.ChoiceField(label=_("Method"), choices=Method.choices, initial=Settings.method)
    settlement = forms.ChoiceField(
        label=_("Payments settle"), choices=SettlementRule.choices, initial=Settings.settlement
    )
    paths = forms.IntegerField(
        label=_("Paths"),
        initial=Settings.paths,
        min_value=100,
        max_value=1_000_000,
        help_text=_("How many futures to simulate. More are steadier, and slower."),
    )
    seed = forms.IntegerField(
        label=_("Seed"),
        initial=Settings.seed,
        min_value=0,
        max_value=2**53,
        help_text=_("The same seed and the same books give the same figures."),
    )

    def clean_as_of(self) -> date:
        as_of = self.cleaned_data["as_of"]
        if not 1950 <= as_of.year <= 2200:
            raise forms.ValidationError(self.fields["as_of"].error_messages["invalid"])
        return as_of

    def settings(self) -> Settings:
        return Settings(**self.cleaned_data | {"confidence": round(self.cleaned_data["confidence"] / 100, 6)})


def checked_settings(**given: Any) -> Settings:
    """Settings from a script's values, with the form's defaults and limits. Confidence is a share, such as 0.95."""
    if given.get("confidence") is not None:
        given["confidence"] *= 100
    defaults = {name: field.initial for name, field in RunForm.base_fields.items()}
    form = RunForm({name: default if given.get(name) is None else given[name] for name, default in defaults.items()})
    if not form.is_valid():
        raise Refusal(
            [Message("%(subject)s: %(remark)s", subject=name, remark=why[0]) for name, why in form.errors.items()]
        )
    return form.settings()


class ViewForm(forms.Form):
    """Chooses what a page of results shows. What is missing or unknown falls back to the first choice."""

    def __init__(self, outcome: Outcome, asked: Any, *names: str) -> None:
        menus = {
            "measure": (_("Figure"), list(wording.measure_names().items())),
            "fund": (_("Fund"), [(code, outcome.name(code)) for code, _style in outcome.lines()]),
            "currency": (_("Currency"), [(code, tables.currency_name(code)) for code in [ALL, *outcome.currencies]]),
            "period": (_("Month"), [(period, tables.period_name(period)) for period in [ALL, *outcome.months]]),
        }
        self.chosen = {
            name: asked.get(name) if asked.get(name) in dict(menus[name][1]) else menus[name][1][0][0] for name in names
        }
        super().__init__(initial=self.chosen)
        for name in names:
            self.fields[name] = forms.ChoiceField(label=menus[name][0], choices=menus[name][1])
