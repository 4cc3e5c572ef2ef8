import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

Respond = Callable[[HttpRequest], HttpResponse]


def renew_sign_in(respond: Respond) -> Respond:
    """Push back a session's expiry as it is used: twice a minute at most, so that reading is rarely a write."""

    def middleware(request: HttpRequest) -> HttpResponse:
        polling = "HX-Request" in request.headers  # a progress bar is not a person
        if request.user.is_authenticated and not polling and time.time() - request.session.get("seen", 0) > 30:
            request.session["seen"] = time.time()
        return respond(request)

    return middleware
