"""New rates from the Bank of Canada's Valet service."""

import json
from datetime import date, timedelta
from http.client import HTTPException
from time import sleep
from urllib.error import HTTPError
from urllib.request import urlopen

from django.conf import settings
from django.db.models import Max
from django.utils import timezone

from forexweb.books.imports.importing import import_now
from forexweb.books.models import DailyRate, Import, Kind
from forexweb.extracts import LIMITS
from riskcore import Refusal

FIRST_DAY = date(2017, 1, 3)  # of the daily series
DISCONTINUED = timedelta(days=30)
TIMEOUT_SECONDS = 20
PAUSES = (2, 8, 30)  # seconds before each further try


def fetch_rates(address: str) -> Import | None:
    """Import the days that the books lack. None if the Bank has nothing new."""
    if not address.startswith(("http://", "https://")):
        raise Refusal("Fetching is off. Set FOREX_VALET_URL to the address of the Valet service to turn it on.")
    if settings.HOME_CURRENCY != "CAD":
        raise Refusal("Valet quotes Canadian dollars, and the home currency is %(home)s.", home=settings.HOME_CURRENCY)
    start = _first_day_lacking()
    if start > timezone.localdate():
        return None
    content = _get(f"{address.rstrip('/')}/observations/group/FX_RATES_DAILY/json?start_date={start}")
    try:
        if not json.loads(content)["observations"]:
            return None
    except (ValueError, KeyError, TypeError):
        raise Refusal("The answer from %(address)s is not Valet's.", address=address) from None
    return import_now(Kind.RATES, [(f"valet-{start}.json", content)])[0]


def _first_day_lacking() -> date:
    """After the series that lags most, unless it lags so far that it must have been discontinued."""
    daily = DailyRate.objects.in_force().filter(legacy=False)
    ends = list(daily.values("currency").annotate(last=Max("date")).values_list("last", flat=True))
    return min(end for end in ends if max(ends) - end < DISCONTINUED) + timedelta(days=1) if ends else FIRST_DAY


def _get(address: str) -> bytes:
    for pause in (*PAUSES, None):
        try:
            with urlopen(address, timeout=TIMEOUT_SECONDS) as reply:
                return reply.read(LIMITS.bytes + 1)
        except (OSError, HTTPException) as error:
            hopeless = isinstance(error, HTTPError) and error.code < 500 and error.code != 429
            if pause is None or hopeless:
                raise Refusal("No rates came from %(address)s: %(error)s", address=address, error=error) from error
            asked = error.headers.get("Retry-After", "") if isinstance(error, HTTPError) else ""
            sleep(max(pause, min(int(asked), 120) if asked.isdecimal() else 0))
    raise AssertionError("unreachable")
