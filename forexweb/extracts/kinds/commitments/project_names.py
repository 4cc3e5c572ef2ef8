"""The column that names a project, in payments, schedules, hedges and a project's terms."""

import pandas as pd

from forexweb.extracts.tables.columns import Column
from forexweb.extracts.tables.table import Table
from riskcore.messages import Message
from riskcore.risk.inputs import ALL

LONGEST_PROJECT = 100
HEADINGS = {"project": "Project name, Projet, Nom du projet, Nom de projet"}
# For tables that cannot do without a project, and so must mean it by these.
LOOSE_HEADINGS = {"project": HEADINGS["project"] + ", Projects, Projets, Project title, Titre du projet"}

_TOO_LONG = Message("Row %(row)s, column %(column)s: “%(value)s” is longer than the 100 characters of a project name.")
_RESERVED = Message(
    "Row %(row)s, column %(column)s: “%(value)s” stands for all projects together. Choose another name."
)
_TWO_SPELLINGS = Message("“%(name)s” and “%(other)s” count as two projects. If they are one, spell them alike.")
_CARRIED = Message("Empty cells under “%(column)s” were read as the cell above them, first in row %(row)s.")


def read_projects(table: Table) -> pd.Series | str:
    """With "" for none."""
    if not (column := table.columns.get("project")):
        return ""
    column.reject(column.map(len, int) > LONGEST_PROJECT, _TOO_LONG)
    names = column.map(str).astype("str")
    column.reject(names == ALL, _RESERVED)
    spellings: dict[str, str] = {}
    for name in names.unique():
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            table.notes.append(Message(_TWO_SPELLINGS.text, name=name, other=other))
    return names


def carried_down(table: Table, column: Column, continues: pd.Series | bool = True) -> Column:
    """As merged cells are read. Never across a gap, since a title there may have begun another group."""
    rows = column.cells.index.to_series()
    carried = ~column.filled & (rows.diff() == 1) & continues
    if carried.any():
        table.notes.append(Message(_CARRIED.text, column=column.heading, row=int(carried.idxmax())))
    return Column(column.heading, column.cells.mask(carried).ffill(), column.problems, column.reading)
