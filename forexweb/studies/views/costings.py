"""Starting and reading costings of the projects."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books import frames
from forexweb.display import formats
from forexweb.display._digits import Digits
from forexweb.display.forms import MenuForm, posted, show_refusal
from forexweb.display.paging import page_of
from forexweb.display.tables import Cell, Table, row
from forexweb.jobs import queue
from forexweb.jobs.pages import progress_reply
from forexweb.studies.models import Costing
from forexweb.studies.projects import figures, running
from forexweb.studies.projects.forms import AttachForm, CostingForm
from riskcore import Refusal
from riskcore.risk.inputs import ALL


@needs("inspect", post="analyse")
def costings(request: Request) -> HttpResponse:
    form = CostingForm(posted(request), initial={"as_of": frames.latest_rate_date()})
    if form.is_valid():
        try:
            return redirect(running.start_costing(*form.asked(), request.user))
        except Refusal as refusal:
            show_refusal(form, refusal)
    page = page_of(request, Costing.objects.select_related("created_by").defer("inputs", "results"))
    rows = [
        row(
            Cell(str(each), link=each.get_absolute_url()),
            formats.day(each.as_of),
            each.get_centre_display(),
            each.scenario or formats.DASH,
            each.get_status_display(),
            formats.moment(each.created_at),
            str(each.created_by or formats.DASH),
        )
        for each in page
    ]
    head = [_("Costing"), _("As-of date"), _("Paths are centred on"), _("Scenario"), _("State"), _("Started"), _("By")]
    latest = Costing.objects.exclude(results=None).filter(name_en="").defer("inputs").first()
    current = latest if latest and not running._outdated(latest) else None
    context = {
        "form": form,
        "page": page,
        "costings": Table(_("Latest first"), head, rows),
        "latest": latest,
        "answer": current and figures.answer(running.results_of(current), digits=Digits(current.paths)),
        "has_projects": not frames.projects().empty,
    }
    return render(request, "studies/costings.html", context)


@needs("inspect", post="analyse")
def costing(request: Request, pk: int) -> HttpResponse:
    chosen = get_object_or_404(Costing.objects.defer("inputs"), pk=pk)
    if reply := progress_reply(request, chosen):
        return reply
    attaching = AttachForm(posted(request))
    if attaching.is_valid():
        try:
            running.attach(chosen, attaching.cleaned_data["run"])
            messages.success(request, _("Attached to this run’s report."))
            return redirect("draft", attaching.cleaned_data["run"].pk)
        except Refusal as refusal:
            show_refusal(attaching, refusal)
    context = {
        "job": chosen,
        "basis": figures.basis(chosen.as_of, chosen.centre, chosen.scenario),
        "cancel_address": reverse("costing-cancel", args=[pk]) if request.user.may_analyse else "",
    }
    if chosen.finished:
        results = running.results_of(chosen)
        names = [name for name in results["summaries"] if name != ALL]
        form = MenuForm(request.GET, project=(_("Project"), {name: figures.name_of(name) for name in [ALL, *names]}))
        links = {name: f"{request.path}?{urlencode({'project': name})}" for name in names}
        context |= {
            "form": form,
            "result": figures.blocks(results, form.chosen["project"], links, Digits(chosen.paths)),
            "attaching": attaching,
            "outdated": running._outdated(chosen),
        }
    return render(request, "studies/costing.html", context)


@needs(post="analyse")
def cancel(request: Request, pk: int) -> HttpResponse:
    chosen = get_object_or_404(Costing, pk=pk)
    queue.cancel(chosen.own_row)
    return redirect(chosen)
