"""A finished backtest, opened for reading."""

from functools import lru_cache

import pandas as pd
from django.utils.translation import gettext as _

from forexweb import documents
from forexweb.display import formats
from forexweb.display.tables import Cell
from forexweb.jobs.models import UNDER_WAY, Status
from forexweb.runs.models import Backtest, Origin
from forexweb.runs.outcome import Frozen
from riskcore.backtest.coverage import Coverage, Verdict, coverage
from riskcore.risk.inputs import ALL, Settings

Key = tuple[str, str, str, str, bool]  # method, what, fund, currency, and whether over the whole horizon


class Findings(Frozen):
    """Scores are kept only as series of independent trials: next months, and horizons that do not overlap."""

    def __init__(self, backtest: Backtest) -> None:
        super().__init__(documents.unpack(backtest.inputs))
        self.backtest = backtest
        origins = list(backtest.origins.order_by("as_of"))
        self.methods = sorted({origin.method for origin in origins})
        self.skipped = [origin for origin in origins if origin.status == Status.FAILED]
        trials: dict[Key, list[documents.Document]] = {}
        for origin in origins:
            for whole, score in self._independent_scores(origin):
                key = (origin.method, score["what"], score["fund"], score["currency"], whole)
                trials.setdefault(key, []).append(score | {"first": str(origin.settings.last_month + 1)})
        self.trials = {key: pd.DataFrame(scores) for key, scores in trials.items()}
        self.coverages: dict[Key, Coverage] = {
            key: coverage(scores, backtest.confidence) for key, scores in self.trials.items() if key[1] == "variance"
        }

    def _independent_scores(self, origin: Origin) -> list[tuple[bool, documents.Document]]:
        scores = documents.unpack(origin.scores)["scores"] if origin.scores else []
        horizon = origin.settings.horizon
        apart = (pd.Period(self.backtest.as_of, "M") - origin.settings.last_month).n % self.backtest.months == 0
        return [(False, score) for score in scores if score["period"] == str(horizon[0])] + [
            (True, score)
            for score in scores
            if apart and score["period"] == (str(horizon[-1]) if score["what"] == "rate" else ALL)
        ]

    def series(self, what: str) -> list[tuple[str, str]]:
        return sorted({(fund, currency) for _method, kind, fund, currency, _whole in self.trials if kind == what})

    def coverage(self, method: str, fund: str, whole: bool = False) -> Coverage | None:
        return self.coverages.get((method, "variance", fund, ALL, whole))

    def verdicts(self, method: str) -> dict[str, Verdict]:
        found = {code: self.coverage(method, code) for code, _style in self.outline()}
        return {code: each.verdict if each else "unknown" for code, each in found.items()}

    def skipped_reasons(self) -> list[str]:
        if not self.skipped:
            return []
        count, latest = len({origin.as_of for origin in self.skipped}), self.skipped[-1]
        lead = _("Months that could not be forecast from: %(count)s. The reason for the latest, %(month)s:")
        lead %= {"count": count, "month": formats.month(latest.as_of, "MMMM y")}
        return [" ".join([lead, *map(formats.said, latest.reasons)])]


def findings_of(backtest: Backtest) -> Findings:
    return _opened(backtest, backtest.created_at)


@lru_cache(maxsize=4)
def _opened(backtest: Backtest, created_at: object) -> Findings:
    return Findings(backtest)


def verdict_cell(verdict: Verdict, link: str = "") -> Cell:
    return {
        "sound": Cell(_("Sound"), link=link, flag="good"),
        "narrow": Cell(_("Too narrow"), link=link, flag="warning"),
        "wide": Cell(_("Too wide"), link=link, flag="warning"),
        "unknown": Cell(_("Too little history to say"), link=link, flag="quiet"),
    }[verdict]


def verdicts_for(settings: Settings) -> dict[str, Cell]:
    if not (backtest := _latest_like(settings)):
        return {}
    verdicts = findings_of(backtest).verdicts(settings.method)
    return {code: verdict_cell(verdict, backtest.get_absolute_url()) for code, verdict in verdicts.items()}


def verdict_codes(settings: Settings) -> dict[str, Verdict]:
    backtest = _latest_like(settings)
    return findings_of(backtest).verdicts(settings.method) if backtest else {}


def _latest_like(settings: Settings) -> Backtest | None:
    """The most recent finished backtest of the same method, confidence and settlement rule."""
    alike = Backtest.objects.filter(
        confidence=settings.confidence, origins__method=settings.method, origins__settlement=settings.settlement
    )
    return (
        alike.exclude(origins__status__in=[*UNDER_WAY, Status.CANCELLED])
        .order_by("-as_of", "-pk")
        .defer("inputs")
        .first()
    )
