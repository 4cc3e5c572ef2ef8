from typing import Any

from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from forexweb.display.formats import all_said
from riskcore import Refusal


def explain(error: Exception, context: dict[str, Any]) -> Response | None:
    """A well-formed request that the books cannot meet gets 409 and the reasons."""
    if isinstance(error, Refusal):
        error = exceptions.APIException(all_said(error))
        error.status_code = 409
    return exception_handler(error, context)
