from datetime import datetime
from typing import NamedTuple, Self

from forexweb.reports.models import Draft, Report
from riskcore import Refusal


class Signature(NamedTuple):
    """What people add to a report's figures. It is put on a page last, so that changing it composes nothing again."""

    commentary: dict[str, str]  # by language
    replaced: Report | None
    published_at: datetime
    published_by: str = ""
    approved_by: str = ""

    @classmethod
    def of_draft(cls, draft: Draft, when: datetime, published_by: str = "", approved_by: str = "") -> Self:
        replaced = Report.objects.filter(pk=draft.replaces).first() if draft.replaces else None
        if draft.replaces and not replaced:
            raise Refusal("There is no report %(number)s to replace.", number=draft.replaces)
        return cls({"en": draft.commentary_en, "fr": draft.commentary_fr}, replaced, when, published_by, approved_by)

    @classmethod
    def of_copy(cls, report: Report) -> Self:
        """The commentary is about the whole department, so a copy has none."""
        replaced = Report.objects.filter(pk=report.replaces).first() if report.replaces else None
        return cls({"en": "", "fr": ""}, replaced, report.published_at, report.published_by, report.approved_by)
