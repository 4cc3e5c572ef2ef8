"""A report for some funds only, worked out from its frozen inputs on the same paths, and kept once made."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import msgspec
from django.utils import translation
from django.utils.translation import gettext as _

from forexweb._storage import documents
from forexweb.accounts.access import limit_of
from forexweb.display.tables import Style
from forexweb.reports import figures
from forexweb.reports.edition import Edition
from forexweb.reports.models import OwnFile, Report
from forexweb.reports.pdf import to_pdf
from forexweb.reports.sections import compose
from forexweb.reports.stored import Basis, Figures, Previous
from forexweb.reports.workbook import to_workbook
from forexweb.runs import performing
from forexweb.runs.frozen import thaw
from forexweb.runs.outcome import Outcome, outcome_of
from forexweb.runs.stored import Results
from forexweb.studies.attachments import STUDIES
from riskcore import Message, Refusal
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._resolve.simulation import fit_models, simulate
from riskcore.risk._statements.adjustment import Adjustment
from riskcore.risk.inputs import ALL, Books, Settings


class NothingOwn(Refusal):
    def __init__(self) -> None:
        super().__init__([Message("None of your funds has foreign payments in this report.")])


def shown(report: Report, user: object) -> "Report | OwnReport":
    """What this user may see of a report. Every page, file and API route takes its content from here."""
    limit = limit_of(user)
    return report if limit is None else OwnReport(report, limit)


class OwnOutcome(Outcome):
    def __init__(self, whole: Outcome, results: Results, funds: frozenset[str]) -> None:
        self.funds = funds
        self.open(whole.run, whole.inputs, results)

    @property
    def scope(self) -> str:
        return _("My funds")

    def name(self, code: str) -> str:
        return self.scope if code == ALL else super().name(code)

    def outline(self) -> Iterator[tuple[str, Style]]:
        """Without a category that is theirs only in part, whose name on a part of it would mislead."""
        for code, style in super().outline():
            if code == ALL or set(self.funds_in(code)) <= self.funds:
                yield code, style


class OwnReport:
    """Answers as a `Report` does, for the funds that these codes of funds or categories had in it."""

    def __init__(self, report: Report, codes: frozenset[str]) -> None:
        self.report, self.whole = report, outcome_of(report.run)
        self.funds = frozenset(fund for code in codes for fund in self.whole.funds_in(code))
        self.key = hashlib.sha256(" ".join(sorted(self.funds)).encode()).hexdigest()

    @property
    def var(self) -> float:
        return self.outcome.row()["var"]

    @cached_property
    def outcome(self) -> Outcome:
        return OwnOutcome(self.whole, documents.read(Results, self.content("results")), self.funds)

    def load(self, name: str) -> Any:
        kind = {"basis": Basis, "figures": Figures}.get(name)
        return documents.read(kind, self.content(name)) if kind else documents.unpack(self.content(name))

    def content(self, name: str) -> bytes:
        kept = OwnFile.objects.filter(report=self.report, funds=self.key, name=name)
        if not kept.exists():
            made = [OwnFile(report=self.report, funds=self.key, name=n, content=c) for n, c in self._made(name).items()]
            OwnFile.objects.bulk_create(made, ignore_conflicts=True)  # another request may have been first
        return bytes(kept.get().content)

    def _made(self, name: str) -> dict[str, bytes]:
        language, _dot, kind = name.partition(".")
        if not kind:
            return self._documents()
        with translation.override(language):
            if kind == "page":
                return {name: documents.pack(compose(self._edition()))}
            page = self.load(f"{language}.page")
            return {name: to_pdf(page, self.report.published_at) if kind == "pdf" else to_workbook(page, self.outcome)}

    def _documents(self) -> dict[str, bytes]:
        whole, settings = self.whole, self.whole.settings
        if not any(whole.has(fund) for fund in self.funds):
            raise NothingOwn
        models, published = replace(whole.models(), funds=self.funds), self.report.load("basis")
        results = performing.compute(models, settings)
        codes = {code for code, _style in OwnOutcome(whole, results, self.funds).outline()}
        results["rows"] = [row for row in results["rows"] if row["fund"] in codes]
        record = published.get("backtest", {})
        verdicts = {code: each for code, each in record.get("funds", {}).items() if code in codes - {ALL}}
        basis: Basis = {
            **published,
            "previous": published["previous"] and self._previous(published["previous"]),
            "studies": [study for study in published["studies"] if STUDIES[study["kind"]].by_fund],
            "verdicts": {},
            "backtest": record | {"funds": verdicts},
        }
        added = figures.compute(models, settings, whole.inputs["first_month"], basis)
        return {"results": documents.pack(results), "basis": documents.pack(basis), "figures": documents.pack(added)}

    def _previous(self, previous: Previous) -> Previous | None:
        settings = msgspec.convert(previous["settings"], Settings)
        models = fit_models(thaw(previous["inputs"]), settings, previous["garch"])
        simulation = simulate(replace(models, funds=self.funds), settings)
        var = value_at_risk(simulation.total(), settings.confidence)
        return {**previous, "var": var} if simulation.exposures else None

    def _edition(self) -> Edition:
        report, no_commentary = self.report, {"en": "", "fr": ""}
        replaced = Report.objects.filter(pk=report.replaces).first() if report.replaces else None
        people = (report.published_by, report.approved_by)
        basis, added = self.load("basis"), self.load("figures")
        return Edition(self.outcome, basis, added, no_commentary, replaced, report.published_at, *people)


def var_shown(report: Report, user: object) -> float | None:
    """None where a limited manager has nothing in the report."""
    try:
        return shown(report, user).var
    except NothingOwn:
        return None


def adjustment_shown(report: Report, user: object) -> Adjustment:
    year = shown(report, user).load("figures")["outlook"]
    if "adjustment" not in year and "lacking" not in year:  # published before reports had one
        year = OwnReport(report, frozenset([ALL])).load("figures")["outlook"]
    if "lacking" in year:
        raise Refusal([Message.from_dict(reason) for reason in year["lacking"]])
    return year["adjustment"]


def books_shown(report: Report, user: object) -> Books:
    content = shown(report, user)
    return report.outcome.books.of_funds(content.funds) if isinstance(content, OwnReport) else report.outcome.books
