"""The terms on which projects were approved."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from forexweb.books import frames
from forexweb.books._kinds import doubts
from forexweb.books._kinds.declaration import ImportKind
from forexweb.books._replacing import Rule, by_terms
from forexweb.books.imports import plausibility, project_checks
from forexweb.books.models import Import, Kind, ProjectTerms
from forexweb.extracts import Extract
from forexweb.extracts.kinds import projects
from riskcore import Message


def _warnings(extract: Extract, adds: bool) -> list[Message]:
    rates = frames.daily_rates(list(extract.rows["currency"].unique()))
    return plausibility.without_rates(extract.rows, rates) + project_checks.of_terms(extract.rows, rates)


def _outdated(earlier: Import, source: Import) -> bool:
    """A project has the contingency and delays of its latest import, even one for another currency."""
    brought = ProjectTerms.objects.filter(source=earlier)
    later = ProjectTerms.objects.in_force().filter(pk__gt=brought.order_by("-pk").values("pk")[:1])
    return later.filter(project__in=brought.values("project")).exists()


def _values(entry: ProjectTerms) -> dict[object, object]:
    return {
        _("Project"): entry.project,
        entry.currency: entry.rate,
        _("Contingency"): None if entry.contingency_cents is None else Decimal(entry.contingency_cents) / 100,
        _("Likely delay (months)"): entry.delay,
        _("Longest delay (months)"): entry.longest_delay,
        _("Escalation (per cent a year)"): entry.escalation,
    }


PROJECTS = ImportKind(
    name=Kind.PROJECTS,
    label=Kind.PROJECTS.label,
    reader=projects,
    model=ProjectTerms,
    rule=Rule(ProjectTerms.key, by_terms, within="project"),
    right="analyse",
    frozen={},  # a run does not read terms; a costing freezes them itself
    warnings=_warnings,
    doubts=doubts.of_approved_rates,
    preview=lambda extract, adds: {"terms": extract.rows.astype({"rate": float}).to_dict("records")},
    outdated=_outdated,
    values=_values,
)
