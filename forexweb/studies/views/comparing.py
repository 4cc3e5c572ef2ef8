"""Two runs, and the bridge from the earlier one's VaR to this one's."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display._digits import Digits
from forexweb.display.blocks import Block, Text
from forexweb.display.forms import MenuForm
from forexweb.jobs.models import Status
from forexweb.runs import bridges
from forexweb.runs.models import Run
from forexweb.studies import _results as results
from forexweb.studies._calculations import keeping, questions
from forexweb.studies._calculations.pages import waits
from riskcore import Refusal

MOST_OFFERED = 50


@needs("inspect")
@waits
def compare(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk, status=Status.FINISHED)
    others = Run.objects.filter(status=Status.FINISHED, as_of__lte=run.as_of).exclude(pk=pk)[:MOST_OFFERED]
    names = {str(each.pk): f"{_name(each)} · {formats.day(each.rates_to or each.as_of)}" for each in others}
    form = MenuForm(request.GET, other=(_("Compare with"), names))
    job = None
    result: list[Block] = [Text(_("There is no other finished run of this date or earlier."), "answer")]
    try:
        if names:
            earlier = next(each for each in others if str(each.pk) == form.chosen["other"])
            job, bridge = keeping.ask(questions.Bridge(pk, earlier.pk))
            result = _blocks(earlier, run, bridge) if bridge else []
    except Refusal as refusal:
        result = [Text(formats.all_said(refusal), "warning")]
    return render(request, "studies/comparison.html", {"run": run, "form": form, "job": job, "result": result})


def _blocks(old: Run, new: Run, bridge: results.Bridge) -> list[Block]:
    start, end, steps = bridge["start"], bridge["end"], bridge["steps"]
    ends, mid_month = {_name(old): start, _name(new): end}, bool(old.rates_to or new.rates_to)
    digits = Digits(min(old.paths, new.paths))
    return [
        Text(bridges.in_a_sentence(start, old.settings.rates_day, end, steps, digits), "answer"),
        bridges.chart(_("What moved"), ends, steps, mid_month, digits),
    ]


def _name(run: Run) -> str:
    return _("Run %(number)s") % {"number": run.pk}
