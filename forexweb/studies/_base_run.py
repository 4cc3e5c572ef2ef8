"""A finished run's paths, drawn again from its frozen inputs and stored coefficients."""

from functools import lru_cache

from forexweb._storage.documents import Document
from forexweb.runs.outcome import Outcome
from forexweb.studies.models import Attachment
from riskcore import Refusal
from riskcore.risk._resolve.models import Models
from riskcore.risk._resolve.simulation import Simulation, simulate

MOST_PATH_MONTHS = 1_200_000  # they are held in memory, and the API draws them while its caller waits

Base = tuple[Simulation, Models]


@lru_cache(maxsize=2)
def base_of(outcome: Outcome) -> Base:
    settings = outcome.settings
    if settings.paths * settings.months > MOST_PATH_MONTHS:
        raise Refusal(
            "This run is too large to study on a page. Start one with at most %(paths)s paths.",
            paths=MOST_PATH_MONTHS // settings.months,
        )
    models = outcome.models()
    return simulate(models, settings), models


def attach(outcome: Outcome, kind: str, terms: Document) -> Attachment:
    if outcome.run.published:
        raise Refusal("Run %(number)s is already published.", number=outcome.run.pk)
    same = [each for each in outcome.run.attachments.filter(kind=kind) if each.terms == terms]
    return same[0] if same else Attachment.objects.create(run=outcome.run, kind=kind, terms=terms)
