"""Starting a backtest, and the work of each origin."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from django.db import transaction

from forexweb._storage import documents
from forexweb.accounts import audit
from forexweb.accounts.models import Action, User
from forexweb.books import frames
from forexweb.jobs import execution, queue
from forexweb.jobs.execution import Progress, Store
from forexweb.jobs.models import UNDER_WAY, Status
from forexweb.runs.backtests.findings import Findings
from forexweb.runs.frozen import freeze, thaw
from forexweb.runs.limits import excesses
from forexweb.runs.models import Backtest, Origin
from forexweb.runs.stored import Inputs, Scores
from riskcore import Refusal
from riskcore.backtest.origins import score_origin
from riskcore.risk._resolve.coverage import gaps
from riskcore.risk.inputs import Settings, usual_rule


@dataclass(frozen=True)
class State:
    status: Status
    progress: int

    @property
    def under_way(self) -> bool:
        return self.status in UNDER_WAY


def start_backtest(settings: Settings, origins: int, methods: Sequence[str], user: User | None) -> Backtest:
    queue.require_room(origins * len(methods))
    backtest = _create(settings, origins, methods, user)
    queue.submit(*backtest.origins.order_by("pk"))
    return backtest


def backtest_here(settings: Settings, origins: int, methods: Sequence[str], user: User | None = None) -> Backtest:
    backtest = _create(settings, origins, methods, user)
    for origin in backtest.origins.order_by("pk"):
        execution.execute(origin)
    return backtest


def perform(origin: Origin, progress: Progress) -> Store:
    books = thaw(documents.read(Inputs, origin.backtest.inputs))
    scores = documents.pack(Scores(method=documents.METHOD, scores=score_origin(books, origin.settings)))

    def store() -> None:
        origin.own_row.update(scores=scores)
        transaction.on_commit(lambda: _sum_up(origin.backtest), robust=True)

    return store


def _sum_up(backtest: Backtest) -> None:
    """The last origin to end spares the first reader the wait, since opening the findings stores their digest."""
    if state(backtest).status == Status.FINISHED:
        Findings(backtest)


def state_of(statuses: Sequence[str]) -> State:
    """A backtest is finished when every origin has ended, though some may have lacked the data for a forecast."""
    count = Counter(statuses)
    waiting = count[Status.QUEUED] + count[Status.RUNNING]
    if waiting:
        status = Status.QUEUED if count[Status.QUEUED] == len(statuses) else Status.RUNNING
    else:
        status = Status.CANCELLED if count[Status.CANCELLED] else Status.FINISHED
    return State(status, 100 - 100 * waiting // len(statuses))


def state(backtest: Backtest) -> State:
    return state_of(list(backtest.origins.values_list("status", flat=True)))


def _create(settings: Settings, origins: int, methods: Sequence[str], user: User | None) -> Backtest:
    if settings.rates_to:
        raise Refusal("A backtest forecasts from month ends, and reads no rates past the as-of date.")
    if settings.centre != "spot":
        raise Refusal("A backtest centres its paths on the spot rate.")
    books = frames.read_books(settings, origins).ledger_only()
    # An origin near the end forecasts only the months that have an actual.
    forecasts = [
        replace(settings, as_of=(settings.last_month - back).end_time.date(), months=min(settings.months, back))
        for back in range(1, origins + 1)
    ]
    if problems := gaps(books.known_at(forecasts[0]), forecasts[0]) or excesses(books, settings):
        raise Refusal(problems)
    inputs = documents.pack(freeze(books, origins))
    with transaction.atomic():
        backtest = Backtest.objects.create(
            as_of=settings.as_of, months=settings.months, confidence=settings.confidence, inputs=inputs, created_by=user
        )
        Origin.objects.bulk_create(
            Origin(backtest=backtest, **asdict(_of_origin(each, method)))
            for method in dict.fromkeys(methods)
            for each in forecasts
        )
        audit.record(user, Action.BACKTEST, f"#{backtest.pk} {backtest.as_of}")
    return backtest


def _of_origin(settings: Settings, method: str) -> Settings:
    """With a seed of its own, or one set of draws would lean the same way in all of them."""
    rule = usual_rule(method) if settings.dated else settings.settlement
    return replace(settings, method=method, settlement=rule, seed=settings.seed + abs(settings.last_month.ordinal))
