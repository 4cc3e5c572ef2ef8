"""The administrator's settings and holds."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from forexweb.accounts import audit
from forexweb.accounts.access import Request, needs
from forexweb.accounts.downloads import download
from forexweb.display.formats import all_said
from forexweb.display.forms import posted
from forexweb.reports import disposal, retention
from forexweb.reports.forms import PolicyForm
from forexweb.reports.models import Policy, Report
from riskcore import Refusal


@needs("administer", post="administer")
def policy(request: Request) -> HttpResponse:
    form = PolicyForm(posted(request), instance=Policy.current())
    if form.is_valid():
        audit.record_settings(request.user, form)
        messages.success(request, _("Saved."))
        return redirect("policy")
    return render(request, "reports/policy.html", {"form": form})


@needs(post="administer")
def hold(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    retention.set_hold(report, request.POST.get("hold") == "on", request.user)
    return redirect(report)


@needs("administer")
def disposals(request: Request) -> HttpResponse:
    reports = retention.expired_reports()
    if chosen := next((each for each in reports if str(each.pk) == request.GET.get("confirm")), None):
        return render(request, "reports/dispose.html", {"report": chosen})
    context = {"reports": reports, "approval": Policy.current().disposal_approval}
    return render(request, "reports/disposals.html", context)


@needs(post="administer")
def dispose(request: Request, pk: int) -> HttpResponse:
    """Its export first, then the approval, which asks for confirmation."""
    report = get_object_or_404(Report, pk=pk)
    if request.POST.get("step") == "export":
        content = disposal.export(report)
        return download(request.user, content, f"report-{report.pk}-{report.as_of}.zip", "application/zip")
    try:
        if request.POST.get("step") != "confirm":
            disposal._require_due(report)
            return redirect(f"{reverse('disposals')}?confirm={report.pk}")
        disposal.approve(report, request.user)
        messages.success(request, _("The report is disposed of. The audit trail keeps its export’s checksum."))
    except Refusal as refusal:
        messages.error(request, all_said(refusal))
    return redirect("disposals")
