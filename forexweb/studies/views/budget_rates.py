"""Next year's budget rates. The terms are in the address; only an administrator's POST stores anything."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display.forms import show_refusal
from forexweb.studies import budget_rate_figures as figures
from forexweb.studies._calculations import keeping, questions
from forexweb.studies._calculations.pages import waits
from forexweb.studies._sizes import MOST_WARNINGS
from forexweb.studies.budget_rates import Proposal, ProposalForm, _reopened, next_year, take
from riskcore import Refusal


@needs("inspect", post="administer")
@waits
def proposal(request: Request) -> HttpResponse:
    form = ProposalForm(request.GET or next_year())
    context: dict[str, object] = {"form": form}
    try:
        if form.is_valid():
            terms = form.cleaned_data
            question = questions.BudgetRates(**terms)
            if request.method == "POST":
                return _take(request, _reopened(terms, keeping.answer_now(question)))
            context["job"], kept = keeping.ask(question)
            if kept:
                proposed = _reopened(terms, kept)
                context |= {"result": figures.blocks(proposed), "seen": proposed.signature}
                context["folded" if len(proposed.warnings) > MOST_WARNINGS else "warnings"] = proposed.warnings
    except Refusal as refusal:
        show_refusal(form, refusal)
    return render(request, "studies/budget_rates.html", context)


def _take(request: Request, proposed: Proposal) -> HttpResponse:
    try:
        source = take(proposed, request.POST.get("seen", ""), request.user)
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
        return redirect(request.get_full_path())
    messages.success(request, _("The rates are in the books. Withdrawing this import undoes it."))
    for note in source.notes:
        messages.warning(request, formats.said(note))
    return redirect(source)
