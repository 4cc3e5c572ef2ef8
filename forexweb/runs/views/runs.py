"""Listing, starting and cancelling runs."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books.frames import latest_as_of, latest_rate_date
from forexweb.display import formats
from forexweb.display._digits import Digits
from forexweb.display.forms import posted, show_refusal
from forexweb.display.paging import page_of
from forexweb.display.tables import Cell, Table, number, percent, row
from forexweb.jobs import queue
from forexweb.runs import starting, wording
from forexweb.runs.forms import RunForm
from forexweb.runs.models import Run
from riskcore import Refusal
from riskcore.risk.inputs import Settings


@needs("inspect")
def runs(request: Request) -> HttpResponse:
    page = page_of(request, Run.objects.select_related("created_by"))
    rows = [
        row(
            Cell(_("Run %(number)s") % {"number": run.pk}, link=run.get_absolute_url()),
            formats.day(run.as_of) + (f" · {wording.rates_to(run.rates_to)}" if run.rates_to else ""),
            number(run.months),
            percent(run.confidence, 1),
            Digits(run.paths).cell(run.var),
            run.get_method_display(),
            run.get_status_display(),
            formats.moment(run.created_at),
            str(run.created_by or formats.DASH),
        )
        for run in page
    ]
    head = [_("Run"), _("As-of date"), _("Months"), _("Confidence"), _("Value-at-Risk"), _("Method"), _("State")]
    table = Table(_("Latest first"), [*head, _("Started"), _("By")], rows)
    return render(request, "runs/list.html", {"page": page, "runs": table})


@needs("analyse", post="analyse")
def new_run(request: Request) -> HttpResponse:
    as_of, latest = latest_as_of(), latest_rate_date()
    form = RunForm(posted(request), initial={"as_of": as_of})
    # Offered by a button, and not filled in: a quarter's report and the classic method stop at the month's end.
    newer = latest if as_of and latest and as_of < latest <= Settings(as_of).last_day else None
    if form.is_valid():
        try:
            return redirect(starting.start_run(form.settings(), request.user))
        except Refusal as refusal:
            show_refusal(form, refusal)
    return render(request, "runs/new.html", {"form": form, "newer": newer})


@needs(post="analyse")
def cancel(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    queue.cancel(run.own_row)
    return redirect(run)
