"""The workbench. Its terms are in the address, so a comparison can be bookmarked; only a POST stores anything."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.runs.views.results import finished, show
from forexweb.studies import hedging as studies
from forexweb.studies import hedging_figures as figures
from forexweb.studies.base_run import attach, base_of
from forexweb.studies.forms import HedgingForm
from riskcore import Refusal


@needs("analyse", post="analyse")
def hedging(request: Request, pk: int) -> HttpResponse:
    outcome = finished(pk)
    form, optimising = HedgingForm(outcome, request.GET), "optimise" in request.GET
    context: dict[str, object] = {"form": form, "optimising": optimising}
    try:
        if form.is_valid():
            base, terms = base_of(outcome), form.cleaned_data
            if strategy := request.POST.get("book"):
                return redirect(studies.book(base, terms, strategy, pk, request.user))
            if optimising:
                context["result"] = figures.best_blocks(outcome, terms, studies.best(base, terms))
                context["bookable"] = [("best", _("Best hedge"))]
            else:
                context["result"] = figures.blocks(outcome, terms, studies.compare(base, terms))
                context["bookable"] = list(figures.strategy_names(terms).items())[1:]
            if "attach" in request.POST:
                attach(outcome, "hedging", terms)
                messages.success(request, _("Attached to this run’s report."))
                return redirect(request.get_full_path())
    except Refusal as refusal:
        context["warnings"] = [formats.all_said(refusal)]
    return show(request, "studies/hedging.html", outcome, **context)
