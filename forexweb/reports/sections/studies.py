from forexweb.display.blocks import Section
from forexweb.reports.edition import Edition
from forexweb.studies._attachments import SHOW, STUDIES


def sections(edition: Edition) -> list[Section]:
    studies = list(zip(edition.basis["studies"], edition.figures["studies"], strict=True))
    return [
        Section(kind, str(STUDIES[kind].title), blocks)
        for kind in STUDIES
        if (
            blocks := [
                block
                for study, found in studies
                if study["kind"] == kind
                for block in SHOW[kind](edition.outcome, study["terms"], found)
            ]
        )
    ]
