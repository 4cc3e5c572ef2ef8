"""The studies that a report can carry: how each is worked out, and how it is shown."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from forexweb._storage.documents import Document
from forexweb.display.blocks import Block
from forexweb.runs.outcome import Outcome
from forexweb.studies import hedging, hedging_figures, what_if, what_if_figures
from forexweb.studies.base_run import Base
from forexweb.studies.policy import figures as policy_figures
from forexweb.studies.policy import reviewing
from forexweb.studies.projects import figures as project_figures
from forexweb.studies.projects import running


class Study(NamedTuple):
    title: Any
    compute: Callable[[Base, Document], Document]
    show: Callable[[Outcome, Document, Any], list[Block]]
    by_fund: bool = False  # it can be worked out for some funds alone, and so shown to their manager


STUDIES = {
    "projects": Study(_("Projects"), running.study, project_figures.in_report, by_fund=True),
    "policy": Study(_("Hedging policy"), reviewing.study, policy_figures.in_report),
    "what_if": Study(_("What if"), what_if.study, what_if_figures.blocks),
    "hedging": Study(_("Hedging"), hedging.compare, hedging_figures.blocks),
}
COMPUTE = {kind: study.compute for kind, study in STUDIES.items()}
SHOW = {kind: study.show for kind, study in STUDIES.items()}
