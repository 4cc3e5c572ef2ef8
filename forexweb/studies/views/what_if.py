"""Trying scenarios on a run, and keeping the list of them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb._storage.locks import exclusively
from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display.forms import posted
from forexweb.runs.views.results import finished, show
from forexweb.studies import what_if as studies
from forexweb.studies import what_if_figures as figures
from forexweb.studies.base_run import attach, base_of
from forexweb.studies.forms import CHANGE_KINDS, ChangeForm, ScenarioForm, WhatIfForm
from forexweb.studies.models import Attachment, Scenario
from riskcore import Refusal


@needs("analyse", post="analyse")
def what_if(request: Request, pk: int) -> HttpResponse:
    outcome, saved = finished(pk), Scenario.objects.all()
    usual = {"scenarios": [each.pk for each in saved[:1]], "reserve": max(formats.rounded(-outcome.row()["es"]), 0)}
    form = WhatIfForm(request.GET or usual)
    context: dict[str, object] = {"form": form, "saved": saved}
    try:
        if form.is_valid():
            base, terms = base_of(outcome), studies.combined(list(saved.filter(pk__in=form.cleaned_data["scenarios"])))
            if form.cleaned_data["reserve"] is not None:
                context["reverse"] = figures.reverse_blocks(
                    outcome, studies.exhausting_moves(base, form.cleaned_data["reserve"])
                )
            if terms["name_en"]:
                context["result"] = figures.blocks(outcome, terms, studies.study(base, terms))
                if request.method == "POST":
                    attach(outcome, "what_if", terms)
                    messages.success(request, _("Attached to this run’s report."))
                    return redirect(request.get_full_path())
    except Refusal as refusal:
        context["warnings"] = [formats.all_said(refusal)]
    return show(request, "studies/what_if.html", outcome, **context)


@needs(post="analyse")
def detach(request: Request, pk: int) -> HttpResponse:
    attachment = get_object_or_404(Attachment, pk=pk)
    attachment.delete()
    return redirect("draft", attachment.run_id)


@needs("analyse", post="analyse")
def scenarios(request: Request) -> HttpResponse:
    form = ScenarioForm(posted(request))
    if form.is_valid():
        return redirect(form.save())
    saved = [(each, list(map(figures.describe, each.changes))) for each in Scenario.objects.all()]
    return render(request, "studies/scenarios.html", {"form": form, "saved": saved})


@needs("analyse", post="analyse")
def scenario(request: Request, pk: int) -> HttpResponse:
    kind = request.GET["kind"] if request.GET.get("kind") in CHANGE_KINDS else "jump"
    form = ChangeForm(kind, request.POST if "add" in request.POST else None)
    chosen = get_object_or_404(Scenario, pk=pk)
    if "delete" in request.POST:
        chosen.delete()
        return redirect("scenarios")
    if form.is_valid() or "remove" in request.POST:
        with exclusively("scenarios"):
            chosen.refresh_from_db()
            kept = [change for at, change in enumerate(chosen.changes) if str(at) != request.POST.get("remove")]
            chosen.changes = [*kept, form.change()] if form.is_valid() else kept
            chosen.save()
        return redirect(chosen)
    context = {
        "scenario": chosen,
        "changes": list(map(figures.describe, chosen.changes)),
        "form": form,
        "kinds": CHANGE_KINDS,
    }
    return render(request, "studies/scenario.html", context)
