from django.http import HttpResponse
from django.shortcuts import redirect

from forexweb.accounts.access import Request, needs
from forexweb.jobs.models import Status
from forexweb.reports.models import Report
from forexweb.runs.models import Run


@needs("read")
def home(request: Request) -> HttpResponse:
    if request.user.may_inspect and not Report.objects.exists():
        return redirect(Run.objects.filter(status=Status.FINISHED).first() or "runs")
    return redirect("report-current")
