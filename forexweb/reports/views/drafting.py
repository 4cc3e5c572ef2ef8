"""From a finished run to a published report."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from forexweb._storage import documents
from forexweb.accounts.access import Request, needs
from forexweb.display import formats
from forexweb.display.forms import posted
from forexweb.jobs.pages import progress_reply
from forexweb.reports import preparing, publishing
from forexweb.reports._building import signed
from forexweb.reports._page import Page
from forexweb.reports._signature import Signature
from forexweb.reports.forms import DraftForm
from forexweb.reports.models import Draft, Policy, Publication, Report
from forexweb.reports.views.reading import section_of
from forexweb.runs.models import Run
from riskcore import Refusal


@needs("inspect", post="analyse")
def draft(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    publication = Publication.objects.filter(run=run).last()
    if publication and publication.under_way:
        return progress_reply(request, publication) or render(
            request, "runs/unfinished.html", {"run": run, "job": publication}
        )
    if report := Report.objects.filter(run=run).first():
        if publication and (reply := progress_reply(request, publication)):
            messages.success(request, _("The report is published."))
            return reply
        return redirect(report)
    if not (chosen := Draft.objects.filter(run=run).first()):
        return render(request, "reports/draft.html", {"run": run, "unprepared": True})
    if reply := progress_reply(request, chosen):
        return reply
    form = _words(request, chosen)
    if form.is_valid():
        preparing.revise(chosen, **form.cleaned_data)
        return redirect(chosen)
    ready = chosen.finished and not preparing.is_stale(chosen)
    context = {"run": run, "job": chosen, "form": form, "unprepared": not (ready or chosen.under_way)}
    if publication and publication.revision == chosen.revision:
        context["warnings"] = [formats.said(reason) for reason in publication.reasons]
    if ready:
        approval = Policy.current().second_approval
        page = documents.read(Page, preparing._unsigned_pages(chosen)[formats.language()])
        page = signed(page, Signature.of_draft(chosen, timezone.now()))
        context |= section_of(page, request.GET.get("section", "")) | {
            "approval": approval,
            "waiting": approval and chosen.submitted_by,
            "later": Report.objects.filter(as_of__gt=run.as_of).first(),
        }
    return render(request, "reports/draft.html", context)


@needs(post="analyse")
def prepare(request: Request, pk: int) -> HttpResponse:
    try:
        preparing.prepare(get_object_or_404(Run, pk=pk), request.user)
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
    return redirect("draft", pk)


@needs(post="analyse")
def publish(request: Request, pk: int) -> HttpResponse:
    if not (chosen := Draft.objects.filter(run=pk).first()):
        return redirect("draft", pk)  # someone else was first
    try:
        if request.POST.get("revision") != str(chosen.revision):
            raise publishing.Outdated
        if "commentary_en" in request.POST and _words(request, chosen).has_changed():
            messages.warning(request, _("Nothing is published yet. Check your changes in the preview first."))
            return redirect(chosen, preserve_request=True)  # which saves them
        publishing.start_publishing(chosen, request.user)
    except Refusal as refusal:
        messages.error(request, formats.all_said(refusal))
        return prepare(request, pk)
    return redirect(chosen)


def _words(request: Request, chosen: Draft) -> DraftForm:
    return DraftForm(posted(request), initial={name: getattr(chosen, name) for name in DraftForm.base_fields})
