"""The administrator's settings and holds."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts import audit
from forexweb.accounts.access import Request, needs
from forexweb.accounts.models import Action
from forexweb.display.forms import posted
from forexweb.reports import retention
from forexweb.reports.forms import PolicyForm
from forexweb.reports.models import Policy, Report


@needs("administer", post="administer")
def policy(request: Request) -> HttpResponse:
    form = PolicyForm(posted(request), instance=Policy.current())
    if form.is_valid():
        with transaction.atomic():
            form.save()
            audit.record(
                request.user,
                Action.POLICY,
                ", ".join(f"{name}={form.cleaned_data[name]}" for name in form.changed_data),
            )
        messages.success(request, _("Saved."))
        return redirect("policy")
    return render(request, "reports/policy.html", {"form": form})


@needs(post="administer")
def hold(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    retention.set_hold(report, request.POST.get("hold") == "on", request.user)
    return redirect(report)
