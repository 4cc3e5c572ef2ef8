"""Stored documents: compressed JSON with a format version, so that they outlive the code that wrote them."""

import gzip
import json
from typing import Any

from riskcore import Refusal

FORMAT = 1

Document = dict[str, Any]


def pack(document: Document) -> bytes:
    """Raises on NaN, which must never be stored as a figure."""
    text = json.dumps({"format": FORMAT} | document, allow_nan=False, separators=(",", ":"))
    return gzip.compress(text.encode(), 3, mtime=0)


def unpack(content: bytes | memoryview) -> Document:
    document = json.loads(gzip.decompress(content))
    if (version := document.pop("format")) > FORMAT:
        raise Refusal("This was stored in format %(version)s, by a later version of FOREX.", version=version)
    return document
