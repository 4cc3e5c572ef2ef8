"""One currency's rate on any day and on every path, whether simulated, actual or shocked."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from riskcore.arrays import Days, Floats, Integers, days_of
from riskcore.rates._exponential import exponentiated
from riskcore.rates._frequency import in_force, shelf_lives
from riskcore.rates._overlay import Overlay
from riskcore.rates.draws import Draws
from riskcore.rates.kernel import Walk, walk_paths
from riskcore.rates.sources import rates_on

LONG_AGO = np.datetime64("1000-01-01")


class Factors(NamedTuple):
    """Each value holds from its day until the next, and the first one also before."""

    days: Days
    values: Floats

    def on(self, days: Days) -> Floats:
        return self.values[np.maximum(self.days.searchsorted(days, "right") - 1, 0)]


@dataclass(frozen=True, eq=False)
class Walked:
    """One currency's daily paths, as multiples of the spot. Only the steps that are asked for are ever held."""

    walk: Walk  # with a period for each day
    draws: Draws
    overlay: Overlay | None = None
    lead: int = 0  # the steps that come before the walk's first day

    def __call__(self, steps: Integers) -> Floats:
        """Steps × paths."""
        return next(self.in_turn([steps]))

    def in_turn(self, batches: Sequence[Integers]) -> Iterator[Floats]:
        """Each batch resumes where the one before stopped, so the days are walked about once."""
        state, walked_days = self.walk.first_state(int(self.draws.edges[-1])), 0
        earliest = [int(steps.min()) + 1 - self.lead if len(steps) else len(self.walk.days) for steps in batches]
        for number, steps in enumerate(batches):
            order = steps.argsort(kind="stable")
            pauses = steps[order] + 1 - self.lead
            resume = min([int(pauses.max(initial=walked_days)), *earliest[number + 1 :]])
            logs = self._logs(state, walked_days, pauses[pauses <= resume], resume)
            if len(logs) < len(steps):  # a later batch asks for these days too
                logs = np.concatenate([logs, self._logs(state.copy(), resume, pauses[len(logs) :], pauses[-1])])
            walked_days = resume
            logs = logs if (steps[1:] >= steps[:-1]).all() else logs[order.argsort()]
            yield exponentiated(self.overlay.add_to(logs, steps) if self.overlay else logs)
            del logs

    def _logs(self, state: Floats, start: int, pauses: Integers, stop: int) -> Floats:
        """Walks `state` on from `start` days to `stop`, and gives the log rates after each of `pauses` days."""
        volatility = self.walk.volatility[0, start:stop]
        changes = start + 1 + np.flatnonzero(volatility[1:] != volatility[:-1])
        ends = np.sort(np.concatenate([pauses, changes, [stop]])) - start
        days = ends - np.concatenate([[0], ends[:-1]])
        stretch = self.walk._replace(days=days, volatility=self.walk.volatility[:, start + ends - 1])
        draws = Draws(self.draws.edges, np.ascontiguousarray(self.draws.starts[:, start:stop]))
        logs = walk_paths(stretch, draws, state=state)[0]
        return logs[ends.searchsorted(pauses - start)] if len(changes) else logs[:-1]


def walked(walk: Walk, draws: Draws) -> list[Walked]:
    """Splits a walk that has a period for each day into its currencies."""
    rows = (slice(at, at + 1) for at in range(len(walk.decks)))
    return [
        Walked(walk._replace(decks=walk.decks[row], garch=walk.garch[row], volatility=walk.volatility[row]), draws)
        for row in rows
    ]


@dataclass(frozen=True, eq=False)
class RatePaths:
    """A day's rate is `scale × moves` at the last step on or before it, times its `carry` and its `shock`."""

    steps: Days
    moves: Floats | Callable[[Integers], Floats]  # steps × paths: a table, or what gives its rows
    scale: float = 1.0
    history: pd.Series | None = None  # stands before the first step; without it, the first step does
    carry: Factors | None = None  # forward ÷ spot, where the paths are centred on a curve
    shock: Factors | None = None  # a scenario's
    whole_months: bool = field(default=False, kw_only=True)  # time passes a month at a step, for marking options

    def on(self, days: Days) -> Floats:
        """Days × paths."""
        return next(self.in_turn([days]))

    def in_turn(self, batches: Sequence[Days]) -> Iterator[Floats]:
        """As `on` for each batch, which is cheapest when they come roughly in date order."""
        places = [self.steps.searchsorted(days, "right") - 1 for days in batches]
        steps = [np.maximum(each, 0) for each in places]
        if isinstance(self.moves, Walked):
            tables = self.moves.in_turn(steps)
        else:
            tables = map(self.moves if callable(self.moves) else self.moves.__getitem__, steps)
        for days, place in zip(batches, places, strict=True):
            yield self._rates(next(tables), days, place < 0)

    def _rates(self, rates: Floats, days: Days, before_steps: np.ndarray) -> Floats:
        if self.scale != 1:
            rates *= rates.dtype.type(self.scale)
        if self.history is not None and before_steps.any():
            rates[before_steps] = rates_on(self.history, days[before_steps], stalest=None)[:, None]
        if self.carry:
            rates *= self.carry.on(days).astype(rates.dtype)[:, None]
        return rates * self.shock.on(days)[:, None] if self.shock else rates

    def years(self, days: Days) -> Floats:
        """The time of each day, from any fixed start."""
        return days.astype("datetime64[M]").astype(float) / 12 if self.whole_months else days.astype(float) / 365


def monthly_paths(rates: Floats, first_month: object) -> RatePaths:
    """Each row of `rates` (months × paths) holds for all the days of its month."""
    months = np.datetime64(str(first_month), "M") + np.arange(len(rates))
    return RatePaths(months.astype("datetime64[D]"), rates, whole_months=True)


def actual_path(history: pd.Series) -> RatePaths:
    """What the market did, as one path. It is NaN on a day that the history does not reach."""
    history = history.dropna()
    known = days_of(history.index)
    steps = np.unique(np.concatenate([[LONG_AGO], known, known + shelf_lives(known) + 1]))
    return RatePaths(steps, in_force(history, steps)[:, None])
