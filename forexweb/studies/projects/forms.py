from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from forexweb.display import _numbers, formats
from forexweb.display.forms import DateField, require_valid, with_defaults
from forexweb.jobs.models import Status
from forexweb.runs.forms import RunForm
from forexweb.runs.models import Run
from forexweb.studies.models import Scenario
from riskcore.projects.portfolio import CostSettings


class CostingForm(forms.Form):
    """For the page, the command and the API alike."""

    as_of = DateField(label=_("As-of date"), help_text=_("Rates are read to this day, and later payments are costed."))
    centre = RunForm.base_fields["centre"]
    scenarios = forms.ModelMultipleChoiceField(
        Scenario.objects.all(), label=_("Scenarios"), required=False, widget=forms.CheckboxSelectMultiple
    )
    paths = _numbers.IntegerField(
        label=_("Paths"),
        initial=CostSettings.paths,
        min_value=100,
        max_value=100_000,
        help_text=RunForm.base_fields["paths"].help_text,
    )
    seed = RunForm.base_fields["seed"]

    def asked(self) -> tuple[CostSettings, list[Scenario]]:
        given = self.cleaned_data
        settings = CostSettings(given["as_of"], given["paths"], given["seed"], given["centre"] or CostSettings.centre)
        return settings, list(given["scenarios"])


def asked_by_script(**given: Any) -> tuple[CostSettings, list[Scenario]]:
    form = CostingForm(with_defaults(CostingForm.base_fields, given))
    require_valid(form)
    return form.asked()


class RunChoice(forms.ModelChoiceField):
    def label_from_instance(self, run: Any) -> str:
        return _("Run %(number)s, as of %(date)s") % {"number": run.pk, "date": formats.day(run.as_of)}


class AttachForm(forms.Form):
    run = RunChoice(
        Run.objects.filter(status=Status.FINISHED, report=None), label=_("Take it into the report of"), empty_label=None
    )
