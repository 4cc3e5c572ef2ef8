"""Is a report still what was published, and do its figures follow from its frozen inputs?"""

import math
from collections.abc import Iterator

from forexweb import documents
from forexweb.reports import figures
from forexweb.reports.models import Report
from forexweb.reports.publishing import checksum
from forexweb.runs import performing
from forexweb.runs.frozen import thaw
from riskcore import Message
from riskcore.risk.simulation import fit_models

# Another processor or library version may round the fit and the single-precision paths differently.
TOLERANCE = 1e-3
SHARES, SHARE_SIZE = ("loss_chance", "percentile"), 10  # a chance may differ by 0.01
NOT_FIGURES = ("version", "notes", "histogram")


def faults(report: Report) -> list[Message]:
    stored = {file.name: file.content for file in report.files.all()}
    stored |= {f"run/{part.name}": part.content for part in report.run.parts.all()}
    damaged = [name for name, expected in report.checksums.items() if checksum(stored.get(name, b"")) != expected]
    if damaged:
        return [
            Message("The stored file %(name)s is missing or does not match its checksum.", name=name)
            for name in damaged
        ]

    run, inputs = report.run, report.run.load("inputs")
    models = fit_models(thaw(inputs), run.settings)
    results = performing.compute(models, run.settings)
    again = {
        "var": results["rows"][-1]["var"],
        "results": results,
        "figures": figures.compute(models, run.settings, inputs["first_month"], report.load("basis")),
    }
    published: documents.Document = {
        "var": report.var,
        "results": run.load("results"),
        "figures": report.load("figures"),
    }
    found = list(_differences(published, documents.unpack(documents.pack(again)), ""))
    if not found:
        return []
    message = Message(
        "Figures that differ when recomputed: %(count)s, the first being %(first)s. "
        "The run was made by version %(version)s.",
        count=len(found),
        first=found[0],
        version=published["results"]["version"],
    )
    return [message]


def _differences(published: object, again: object, place: str, size: float = 0) -> Iterator[str]:
    """Figures that a later version adds are no difference. An amount near zero is judged beside its neighbours."""
    if isinstance(published, dict) and isinstance(again, dict):
        size = max((abs(each) for each in published.values() if isinstance(each, float)), default=0)
        for key in published.keys() - set(NOT_FIGURES):
            yield from _differences(
                published[key], again.get(key), f"{place}/{key}", SHARE_SIZE if key in SHARES else size
            )
    elif isinstance(published, list) and isinstance(again, list) and len(published) == len(again):
        for at, pair in enumerate(zip(published, again, strict=True)):
            yield from _differences(*pair, f"{place}/{at}")
    elif isinstance(published, float) and isinstance(again, float):
        if not math.isclose(published, again, rel_tol=TOLERANCE, abs_tol=TOLERANCE * size):
            yield f"{place} ({published:.6g} → {again:.6g})"
    elif published != again:
        yield place
