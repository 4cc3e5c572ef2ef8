"""Trying scenarios on a run, and keeping the list of them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb._storage.documents import Document
from forexweb._storage.locks import exclusively
from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display.forms import posted
from forexweb.runs.outcome import Outcome
from forexweb.runs.views.results import finished, show
from forexweb.studies import _what_if as studies
from forexweb.studies import what_if_figures as figures
from forexweb.studies._base_run import attach
from forexweb.studies._calculations import keeping, questions
from forexweb.studies._calculations.pages import laid_out, require_seen, waits
from forexweb.studies.forms import CHANGE_KINDS, ChangeForm, ScenarioForm, WhatIfForm
from forexweb.studies.models import Attachment, Scenario
from riskcore import Refusal


@needs("analyse", post="analyse")
@waits
def what_if(request: Request, pk: int) -> HttpResponse:
    outcome, saved = finished(pk), Scenario.objects.all()
    usual = {
        "scenarios": [each.pk for each in saved[:1]],
        "reserve": max(outcome.digits.rounded(-outcome.row()["es"]), 0),
    }
    form = WhatIfForm(request.GET or usual)
    context: dict[str, object] = {"form": form, "saved": saved}
    try:
        if form.is_valid():
            terms = studies.combined(list(saved.filter(pk__in=form.cleaned_data["scenarios"])))
            if request.method == "POST":
                return _attach(request, outcome, terms)
            if (reserve := form.cleaned_data["reserve"]) is not None:
                context["job"], moves = keeping.ask(questions.ExhaustingMoves(pk, reserve))
                context["reverse"] = moves and figures.reverse_blocks(outcome, moves)
            if terms["name_en"]:
                job, result = keeping.ask(questions.WhatIf(pk, terms["changes"]))
                context |= laid_out(figures.blocks(outcome, terms, result)) if result else {"job": job}
                context["seen"] = job.key
    except Refusal as refusal:
        context["warnings"] = [formats.all_said(refusal)]
    return show(request, "studies/what_if.html", outcome, **context)


def _attach(request: Request, outcome: Outcome, terms: Document) -> HttpResponse:
    question = questions.WhatIf(outcome.run.pk, terms["changes"])
    try:
        require_seen(request, keeping.key_of(question))
        if terms["name_en"]:
            keeping.answer_now(question)  # a scenario that is refused would stop the report
            attach(outcome, "what_if", terms)
            messages.success(request, _("Attached to this run’s report."))
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
    return redirect(request.get_full_path())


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
            if form.is_valid():
                chosen.changes.append(form.change())
            elif (removed := request.POST["remove"]) in (identities := studies.identities(chosen.changes)):
                del chosen.changes[identities.index(removed)]
            else:
                messages.warning(request, _("The scenario has changed since the page showed it. Nothing was removed."))
            chosen.save()
        return redirect(chosen)
    context = {
        "scenario": chosen,
        "changes": list(zip(studies.identities(chosen.changes), map(figures.describe, chosen.changes), strict=True)),
        "form": form,
        "kinds": CHANGE_KINDS,
    }
    return render(request, "studies/scenario.html", context)
