from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from forexweb.display.formats import all_said
from forexweb.extracts import check_size
from riskcore import Refusal

Respond = Callable[[HttpRequest], HttpResponse]

FORM_BYTES = 10_000  # what a form adds to its file


def refuse_oversized(respond: Respond) -> Respond:
    """By the announced length, before a byte is written to disk."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        try:
            check_size(int(length) - FORM_BYTES if length.isdecimal() else 0)
        except Refusal as refusal:
            return HttpResponse(all_said(refusal), "text/plain; charset=utf-8", 413)
        return respond(request)

    return middleware
