from django.utils.translation import gettext as _

from forexweb.display.blocks import Section
from forexweb.reports.edition import Edition
from forexweb.studies.attachments import SHOW


def sections(edition: Edition) -> list[Section]:
    studies = list(zip(edition.basis["studies"], edition.figures["studies"], strict=True))
    return [
        Section(kind, title, blocks)
        for kind, title in {"what_if": _("What if"), "hedging": _("Hedging")}.items()
        if (
            blocks := [
                block
                for study, found in studies
                if study["kind"] == kind
                for block in SHOW[kind](edition.outcome, study["terms"], found)
            ]
        )
    ]
