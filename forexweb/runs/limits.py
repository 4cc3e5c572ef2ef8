"""How large a run may be. Within these, a worker process stays under about 2 GB."""

from riskcore import Message
from riskcore.risk._resolve.exposures import known_exposures
from riskcore.risk.inputs import Books, Settings

MOST_SERIES = 500
MOST_PATH_MONTHS = 12_000_000
MOST_KEPT_VALUES = 70_000_000  # on each path, a total for every series and a rate for every currency and month


def excesses(books: Books, settings: Settings) -> list[Message]:
    series = len(books.series) + len(known_exposures(books, settings))
    if series > MOST_SERIES:
        return [
            Message("The books hold %(count)s series, and a run can take %(most)s.", count=series, most=MOST_SERIES)
        ]
    kept = max(series + len(books.currencies(settings)) * settings.months, 1)
    most = min(MOST_PATH_MONTHS // settings.months, MOST_KEPT_VALUES // kept)
    if settings.paths > most:
        return [Message("With these months and books, a run can have at most %(most)s paths.", most=most)]
    return []
