"""The studies that a report can carry: how each is worked out, and how it is shown."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import msgspec
from django.utils.translation import gettext_lazy as _

from forexweb._storage.documents import Document
from forexweb.display.blocks import Block
from forexweb.runs.outcome import Outcome
from forexweb.studies import _hedging as hedging
from forexweb.studies import _results as results
from forexweb.studies import _what_if as what_if
from forexweb.studies import hedging_figures, what_if_figures
from forexweb.studies._base_run import Base
from forexweb.studies.policy import figures as policy_figures
from forexweb.studies.policy import reviewing
from forexweb.studies.projects import figures as project_figures
from forexweb.studies.projects import running
from riskcore import Refusal


class Study(NamedTuple):
    title: Any
    compute: Callable[[Base, Document], Any]
    show: Callable[[Outcome, Document, Any], list[Block]]
    by_fund: bool = False  # it can be worked out for some funds alone, and so shown to their manager
    result_type: Any = Document


def _show_checked(study: Study, outcome: Outcome, terms: Document, stored: object) -> list[Block]:
    try:
        result = msgspec.convert(stored, study.result_type)
    except msgspec.ValidationError as error:
        raise Refusal("A stored document is damaged: %(cause)s", cause=error) from error
    return study.show(outcome, terms, result)


STUDIES = {
    "projects": Study(
        _("Projects"), running.study, project_figures.in_report, by_fund=True, result_type=results.ProjectsInReport
    ),
    "policy": Study(_("Hedging policy"), reviewing.study, policy_figures.in_report, result_type=results.CoverInReport),
    "what_if": Study(_("What if"), what_if.study, what_if_figures.blocks, result_type=results.WhatIf),
    "hedging": Study(_("Hedging"), hedging.compare, hedging_figures.blocks, result_type=results.Strategies),
}
COMPUTE = {kind: study.compute for kind, study in STUDIES.items()}
SHOW = {kind: partial(_show_checked, study) for kind, study in STUDIES.items()}
