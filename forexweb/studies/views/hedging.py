"""The workbench. Its terms are in the address, so a comparison can be bookmarked; only a POST stores anything."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from forexweb._storage.documents import Document
from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.runs.outcome import Outcome
from forexweb.runs.views.results import finished, show
from forexweb.studies import hedging as studies
from forexweb.studies import hedging_figures as figures
from forexweb.studies._calculations import keeping, questions
from forexweb.studies._calculations.pages import laid_out, require_seen, waits
from forexweb.studies.base_run import attach
from forexweb.studies.forms import HedgingForm
from riskcore import Refusal


@needs("analyse", post="analyse")
@waits
def hedging(request: Request, pk: int) -> HttpResponse:
    outcome = finished(pk)
    form, optimising = HedgingForm(outcome, request.GET), "optimise" in request.GET
    context: dict[str, object] = {"form": form, "optimising": optimising}
    try:
        if form.is_valid():
            if request.method == "POST":
                return _keep(request, outcome, form.cleaned_data)
            context |= (_best if optimising else _strategies)(outcome, form.cleaned_data)
    except Refusal as refusal:
        context["warnings"] = [formats.all_said(refusal)]
    return show(request, "studies/hedging.html", outcome, **context)


def _strategies(outcome: Outcome, terms: Document) -> dict[str, object]:
    job, compared = keeping.ask(questions.Strategies(outcome.run.pk, terms))
    shown = laid_out(figures.blocks(outcome, terms, compared)) if compared else {}
    return shown | {"job": job, "bookable": list(figures.strategy_names(terms).items())[1:]}


def _best(outcome: Outcome, terms: Document) -> dict[str, object]:
    job, best = keeping.ask(questions.BestHedge(outcome.run.pk, terms))
    shown = laid_out(figures.best_blocks(outcome, terms, best)) if best else {}
    return shown | {"job": job, "bookable": [("best", _("Best hedge"))]}


def _keep(request: Request, outcome: Outcome, terms: Document) -> HttpResponse:
    """Book a strategy or attach the comparison, as the page showed it."""
    number, strategy = outcome.run.pk, request.POST.get("book")
    question: questions.Question = (questions.BestHedge if strategy == "best" else questions.Strategies)(number, terms)
    try:
        require_seen(request, keeping.key_of(question))
        deals = keeping.answer_now(question)["deals"]
        if strategy:
            return redirect(studies._book_deals(deals, strategy, number, request.user))
        if "attach" in request.POST:
            attach(outcome, "hedging", terms)
            messages.success(request, _("Attached to this run’s report."))
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
    return redirect(request.get_full_path())
