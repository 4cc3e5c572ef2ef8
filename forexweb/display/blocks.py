"""A document as sections of blocks, already in the reader's language: what a page, a PDF and a workbook all show."""

from typing import Literal

from forexweb.display._parts import Part
from forexweb.display.charts import Chart
from forexweb.display.tables import Table


class Text(Part, frozen=True, tag_field="kind", tag="text"):
    text: str
    style: Literal["answer", "heading", "prose", "note", "warning"] = "prose"


class KeyFigure(Part, frozen=True):
    name: str
    value: str
    meaning: str


class KeyFigures(Part, frozen=True, tag_field="kind", tag="figures"):
    figures: list[KeyFigure]


Block = Text | KeyFigures | Table | Chart


class Section(Part, frozen=True):
    slug: str
    title: str
    blocks: list[Block]


def kind_of(block: Block) -> str:
    return str(block.__struct_config__.tag)
