"""The workbench. Its terms are in the address, so a comparison can be bookmarked; only a POST stores anything."""

from collections import defaultdict
from collections.abc import Iterable

from django.contrib import messages
from django.core.paginator import Page
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from forexweb._storage.documents import Document
from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display.paging import page_of
from forexweb.runs.outcome import Outcome
from forexweb.runs.views.results import finished, show
from forexweb.studies import _booking
from forexweb.studies import hedging_figures as figures
from forexweb.studies._base_run import attach
from forexweb.studies._calculations import keeping, questions
from forexweb.studies._calculations.pages import laid_out, require_seen, waits
from forexweb.studies._sizes import CURRENCIES_ON_A_PAGE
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
            context |= (_best if optimising else _strategies)(request, outcome, form.cleaned_data)
    except Refusal as refusal:
        context["warnings"] = [formats.all_said(refusal)]
    return show(request, "studies/hedging.html", outcome, **context)


def _strategies(request: Request, outcome: Outcome, terms: Document) -> dict[str, object]:
    job, compared = keeping.ask(questions.Strategies(outcome.run.pk, terms))
    if not compared:
        return {"job": job}
    market = compared["market"]
    values = [
        (code, amount * rate)
        for code, months in market.items()
        for amount, rate in zip(months["uncovered"], months["forwards"], strict=True)
    ]
    page = _page_of_currencies(request, values)
    compared["market"] = {code: months for code, months in market.items() if code in page}
    compared["prices"] = {code: used for code, used in compared["prices"].items() if code in page}
    offer = _offer(outcome, terms, compared["deals"], list(figures.strategy_names(terms).items())[1:])
    return laid_out(figures.blocks(outcome, terms, compared)) | {"job": job, "page": page} | offer


def _best(request: Request, outcome: Outcome, terms: Document) -> dict[str, object]:
    job, best = keeping.ask(questions.BestHedge(outcome.run.pk, terms))
    if not best:
        return {"job": job}
    values = [(each["currency"], each["amount"] * each["rate"]) for each in best["contracts"]]
    page = _page_of_currencies(request, values or [(code, 0) for code in best["prices"]])
    if page.has_other_pages():
        best["contracts"] = [each for each in best["contracts"] if each["currency"] in page]
        best["prices"] = {code: used for code, used in best["prices"].items() if code in page}
    offer = _offer(outcome, terms, best["deals"], [("best", _("Best hedge"))])
    return laid_out(figures.best_blocks(outcome, terms, best)) | {"job": job, "page": page} | offer


def _offer(outcome: Outcome, terms: Document, deals: _booking.Deals, names: list[tuple[str, str]]) -> dict[str, object]:
    """The strategies that can be booked, or why none can, and the typed prices that are in doubt."""
    obstacle = _booking.obstacle_to(outcome.run, deals)
    doubts = [formats.said(doubt) for doubt in _booking.doubts_about(outcome.run, terms, deals)]
    return {"doubts": doubts} | ({"obstacle": formats.said(obstacle)} if obstacle else {"bookable": names})


def _page_of_currencies(request: Request, values: Iterable[tuple[str, float]]) -> Page:
    """The currencies whose details the page shows, starting with those of most value."""
    totals: dict[str, float] = defaultdict(float)
    for currency, value in values:
        totals[currency] += abs(value)
    return page_of(request, sorted(totals, key=lambda currency: -totals[currency]), CURRENCIES_ON_A_PAGE)


def _keep(request: Request, outcome: Outcome, terms: Document) -> HttpResponse:
    """Book a strategy or attach the comparison, as the page showed it."""
    number, strategy = outcome.run.pk, request.POST.get("book")
    question: questions.Question = (questions.BestHedge if strategy == "best" else questions.Strategies)(number, terms)
    try:
        require_seen(request, keeping.key_of(question))
        deals = keeping.answer_now(question)["deals"]
        if strategy:
            confirmed = request.POST.get("off_market") == "accept"
            return redirect(_booking.book(outcome.run, terms, deals, strategy, request.user, confirmed=confirmed))
        if "attach" in request.POST:
            attach(outcome, "hedging", terms)
            messages.success(request, _("Attached to this run’s report."))
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
    return redirect(request.get_full_path())
