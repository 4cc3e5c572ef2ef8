"""How large a file may be. Each limit is well above real use, and is there to keep memory bounded."""

from dataclasses import dataclass

from riskcore.messages import Refusal

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Limits:
    bytes: int = 300 * MEGABYTE
    rows: int = 2_000_000
    columns: int = 500
    unpacked_bytes: int = 1_000 * MEGABYTE


LIMITS = Limits()


def check_size(byte_count: int) -> None:
    if byte_count > LIMITS.bytes:
        raise Refusal("The file is larger than %(limit)s MB. Load it in parts.", limit=LIMITS.bytes // MEGABYTE)


def check_unpacked(byte_count: int) -> None:
    if byte_count > LIMITS.unpacked_bytes:
        raise Refusal(
            "The workbook unpacks to more than %(limit)s MB. Save the table as CSV and load that.",
            limit=LIMITS.unpacked_bytes // MEGABYTE,
        )


def check_rows(count: int) -> None:
    if count > LIMITS.rows:
        raise Refusal("The file has more than %(limit)s rows. Load it in parts.", limit=LIMITS.rows)


def check_columns(count: int) -> None:
    if count > LIMITS.columns:
        raise Refusal("The file has more than %(limit)s columns. Remove those not needed.", limit=LIMITS.columns)
