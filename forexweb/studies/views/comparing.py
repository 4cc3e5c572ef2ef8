"""Two runs, and the bridge from the earlier one's VaR to this one's."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display.blocks import Block, Text
from forexweb.display.forms import MenuForm
from forexweb.jobs.models import Status
from forexweb.runs import bridges
from forexweb.runs.models import Run
from forexweb.runs.outcome import Outcome
from forexweb.runs.views.results import finished, show
from forexweb.studies.base_run import base_of
from riskcore import Refusal
from riskcore.risk._statements.bridge import bridge

MOST_OFFERED = 50


@needs("inspect")
def compare(request: Request, pk: int) -> HttpResponse:
    outcome = finished(pk)
    others = Run.objects.filter(status=Status.FINISHED, as_of__lte=outcome.run.as_of).exclude(pk=pk)[:MOST_OFFERED]
    names = {str(each.pk): f"{_name(each)} · {formats.day(each.rates_to or each.as_of)}" for each in others}
    form = MenuForm(request.GET, other=(_("Compare with"), names))
    try:
        result = _blocks(finished(int(form.chosen["other"])), outcome) if names else []
    except Refusal as refusal:
        result = [Text(formats.all_said(refusal), "warning")]
    nothing = [Text(_("There is no other finished run of this date or earlier."), "answer")]
    return show(request, "runs/sources.html", outcome, form=form, result=result or nothing)


def _blocks(old: Outcome, new: Outcome) -> list[Block]:
    start, end = old.row()["var"], new.row()["var"]
    steps = bridge(base_of(old)[1], old.settings, start, base_of(new)[0])
    ends, mid_month = {_name(old.run): start, _name(new.run): end}, bool(old.run.rates_to or new.run.rates_to)
    return [
        Text(bridges.in_a_sentence(start, old.settings.rates_day, end, steps), "answer"),
        bridges.chart(_("What moved"), ends, steps, mid_month),
    ]


def _name(run: Run) -> str:
    return _("Run %(number)s") % {"number": run.pk}
