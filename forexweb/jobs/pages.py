from typing import Protocol

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh


class State(Protocol):
    """A job, or a batch of them."""

    @property
    def under_way(self) -> bool: ...


def progress_reply(request: HttpRequest, job: State) -> HttpResponse | None:
    """The answer to a page that polls itself: the bar while the job goes on, then a reload. None for other requests."""
    if not getattr(request, "htmx", None):
        return None
    return render(request, "jobs/progress.html", {"job": job}) if job.under_way else HttpResponseClientRefresh()
