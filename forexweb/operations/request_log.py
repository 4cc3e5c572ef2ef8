"""An id for each request, which its reply and all its log lines carry."""

import logging
import re
import time
import uuid

from django.http import HttpRequest, HttpResponse

from forexweb._process import logs
from forexweb.accounts.idle import Respond

logger = logging.getLogger("forexweb.requests")
security = logging.getLogger("forexweb.security")
REFUSALS = {401: "not_authenticated", 403: "forbidden", 429: "locked_out_or_throttled"}


def log_requests(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        given, start = request.headers.get("X-Request-ID", ""), time.perf_counter()
        own = logs.request_id.set(given if re.fullmatch(r"[\w.-]{8,64}", given, re.ASCII) else uuid.uuid4().hex)
        try:
            reply = respond(request)
            reply["X-Request-ID"] = logs.request_id.get()
            if logger.isEnabledFor(logging.INFO):
                _log(request, reply.status_code, time.perf_counter() - start)
            return reply
        finally:
            logs.request_id.reset(own)

    return middleware


def _log(request: HttpRequest, status: int, seconds: float) -> None:
    """Without the query, which may hold amounts or a sign-in code."""
    user = None if status >= 500 else getattr(request, "user", None)  # the database may be down
    facts = {"method": request.method, "path": request.path, "status": status, "actor": getattr(user, "username", "")}
    logger.info("request", extra=facts | {"milliseconds": round(1000 * seconds)})
    if status in REFUSALS:
        security.info(REFUSALS[status], extra=facts | {"event": REFUSALS[status]})
