import errno
import logging

from django.contrib.auth.models import AnonymousUser
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _


class OutageMiddleware(MiddlewareMixin):
    """A database that is down or a disk that is full is a reason to try again later, not a fault of the program."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        """Reads the session now, since Django answers 500 to an error in any later middleware that does."""
        try:
            bool(request.user.is_authenticated)
        except (OperationalError, InterfaceError) as error:
            if request.path != reverse("health"):
                return self.process_exception(request, error)
            request.user = AnonymousUser()  # that page is for anyone, and says which part is down
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not (isinstance(error, OperationalError | InterfaceError) or getattr(error, "errno", None) == errno.ENOSPC):
            return None
        logging.getLogger(__name__).error("%s: %s", request.path, error)
        reason = _("The database cannot be used just now, or its disk is full. Try again later, or tell your IT group.")
        return HttpResponse(reason, "text/plain; charset=utf-8", 503)
