"""The kinds of extract, each with a module that reads it and prints it."""

from forexweb.extracts import budget, ledger, models, rates
from forexweb.extracts.extract import Extract, Options, Progress, Rates
from forexweb.extracts.limits import check_size
from riskcore.messages import Refusal

_MODULES = {"ledger": ledger, "rates": rates, "budget": budget, "models": models}
KINDS = tuple(_MODULES)


def fields_of(kind: str) -> tuple[str, ...]:
    """The fields that a heading can be mapped to."""
    return _MODULES[kind].FIELDS


def read(
    kind: str,
    content: bytes,
    options: Options = Options(),  # noqa: B008  (it is frozen)
    *,
    rates: Rates | None = None,
    progress: Progress | None = None,
) -> Extract:
    """Read a whole file, or raise `Refusal` with its first problems."""
    if kind not in KINDS:
        raise Refusal("“%(kind)s” is not a kind of extract. Choose from %(kinds)s.", kind=kind, kinds=", ".join(KINDS))
    check_size(len(content))
    return _MODULES[kind].read(content, options)


def to_csv(extract: Extract) -> str:
    """What was understood, sorted: monthly totals of a ledger, every row of the other kinds."""
    return _MODULES[extract.kind].printed(extract.rows).to_csv(index=False, lineterminator="\n")
