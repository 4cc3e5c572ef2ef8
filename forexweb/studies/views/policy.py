"""The hedging policy's pages."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.accounts.downloads import csv_download
from forexweb.display import formats
from forexweb.display.forms import MenuForm, posted, show_refusal, with_defaults
from forexweb.studies._calculations import keeping, questions
from forexweb.studies._calculations.pages import laid_out, waits
from forexweb.studies._results import Cover
from forexweb.studies._sizes import FEW_CURRENCIES
from forexweb.studies.policy import figures, replay_figures, reviewing, setting
from riskcore import Refusal


@needs("inspect", post="analyse")
@waits
def cover(request: Request) -> HttpResponse:
    if request.method == "POST":
        return _book(request)
    context: dict[str, object] = {}
    try:
        if terms := setting.terms_in_force():
            context["bands"] = figures.bands(terms["bands"])
            context["job"], review = keeping.ask(questions.Cover(setting.policy_of(terms)))
            if review:
                context |= _shown(request, review) | {"seen": reviewing.signature(review)}
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
    return render(request, "studies/cover.html", context)


def _shown(request: Request, review: Cover) -> dict[str, object]:
    """Where there are many currencies, each has a line, and one at a time has its quarters."""
    currencies = figures._worst_first(review["periods"])
    if len(currencies) <= FEW_CURRENCIES:
        return laid_out(figures.blocks(review)) | {"layer": figures.layer(review)}
    form = MenuForm(request.GET, currency=(_("Currency"), dict(zip(currencies, currencies, strict=True))))
    blocks = figures._overview(review, form.chosen["currency"])
    return laid_out(blocks) | {"form": form, "layer": figures.layer(review, by_quarter=False)}


def _book(request: Request) -> HttpResponse:
    try:
        review = keeping.answer_now(questions.Cover(setting.required()))
        source = reviewing.book_layer(review, request.POST.get("seen", ""), request.user)
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
        return redirect("cover")
    messages.success(request, _("The layer is in the hedge book. Withdrawing this import undoes it."))
    return redirect(source)


@needs("inspect")
def layer_file(request: Request) -> HttpResponse:
    try:
        review = keeping.answer_now(questions.Cover(setting.required()))
    except Refusal:
        return redirect("cover")  # which says why
    if "seen" in request.GET and request.GET["seen"] != reviewing.signature(review):
        messages.error(request, _("The books have changed, and the layer with them. Look at it again."))
        return redirect("cover")
    return csv_download(request.user, reviewing.layer_rows(review), f"layer-{review['day']}.csv")


@needs("analyse", post="analyse")
def bands(request: Request) -> HttpResponse:
    policy = setting.in_force()
    lines = setting.BandForms(posted(request), initial=setting.as_typed(policy))
    form = setting.AimForm(posted(request), initial={"aim": policy.aim} if policy else None)
    if lines.is_valid() and form.is_valid():
        kept = [line.band() for line in lines if line.cleaned_data and not line.cleaned_data["DELETE"]]
        try:
            setting.set_policy(kept, form.cleaned_data["aim"], request.user)
            return redirect("cover")
        except Refusal as refusal:
            show_refusal(form, refusal)
    return render(request, "studies/bands.html", {"lines": lines, "form": form})


@needs("inspect")
@waits
def replay(request: Request) -> HttpResponse:
    form = reviewing.ReplayForm(with_defaults(reviewing.ReplayForm.base_fields, request.GET))
    context: dict[str, object] = {"form": form}
    try:
        if form.is_valid():
            context["job"], replayed = keeping.ask(questions.Replay(setting.required(), **form.cleaned_data))
            if replayed:
                context |= laid_out(replay_figures.blocks(replayed))
    except Refusal as refusal:
        show_refusal(form, refusal)
    return render(request, "studies/replay.html", context)
