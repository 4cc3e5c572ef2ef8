from django.http import HttpResponse
from django.shortcuts import redirect, render

from forexweb.accounts.access import Request, needs
from forexweb.jobs.models import Status
from forexweb.runs.models import Run


@needs("read")
def home(request: Request) -> HttpResponse:
    if request.user.may_inspect:
        return redirect(Run.objects.filter(status=Status.FINISHED).first() or "runs")
    return render(request, "no_report.html")
