"""What the pages that wait for a calculation share. Their template includes `studies/calculation.html`."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django_htmx.http import HttpResponseClientRefresh

from forexweb.accounts.access import Request
from forexweb.display.blocks import Block, Text
from forexweb.jobs import queue
from forexweb.jobs.models import Status
from forexweb.jobs.pages import progress_reply
from forexweb.studies._sizes import MOST_WARNINGS
from forexweb.studies.models import Calculation
from riskcore import Refusal


def waits(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Lets the view's page poll its calculation, and start it again after a fault."""

    @wraps(view)
    def waiting(request: Request, **route: Any) -> HttpResponse:
        if not (key := request.GET.get("calculation")):
            return view(request, **route)
        calculation = Calculation.objects.defer("result").filter(key=key).first() if key.isalnum() else None
        if getattr(request, "htmx", None):
            return (calculation and progress_reply(request, calculation)) or HttpResponseClientRefresh()
        if calculation:
            queue.again(calculation, calculation.own_row.exclude(status=Status.FINISHED))
        terms = request.GET.copy()
        del terms["calculation"]
        return redirect(f"{request.path}?{terms.urlencode()}")

    return waiting


def require_seen(request: Request, shown: str) -> None:
    """A button acts on what its page showed, or not at all."""
    if request.POST.get("seen", shown) != shown:
        raise Refusal("This study has changed since the page showed it. Nothing was done: look at it again.")


def laid_out(blocks: list[Block]) -> dict[str, Any]:
    """The blocks for a template, with their warnings folded away if there are many."""
    warnings = [each for each in blocks if isinstance(each, Text) and each.style == "warning"]
    if len(warnings) <= MOST_WARNINGS:
        return {"result": blocks}
    return {"result": [each for each in blocks if each not in warnings], "folded": [each.text for each in warnings]}
