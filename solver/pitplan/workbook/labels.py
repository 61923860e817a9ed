"""Compare a range's place, and the labels typed along its edges, with the names that it is read for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from pitplan.problems import Problem
from pitplan.workbook.backend import Source
from pitplan.workbook.layout import Layout, direction
from pitplan.workbook.parse import fold


def out_of_order(source: Source, key: str, layout: Layout) -> Iterator[Problem]:
    """A table that is labelled with the same names in another order, as when only one list was sorted."""
    area = layout.block.area
    # A file offers a way to look that does not start the formula engine for headings that copy the names.
    look = getattr(source, "read_typed", source.read)
    for runs, axis, _ in layout.ways():
        edge = replace(area, left=area.left - 1, columns=1)
        if runs == "across":
            edge = replace(area, top=area.top - 1, rows=1)
        if not (area.sheet and edge.top and edge.left and axis.block) or len(axis.offsets) < 2:
            continue
        if axis.is_beside(layout.block, runs):
            continue
        labels = look(edge)
        typed, named = ([*chain.from_iterable(block.values)] for block in (labels, axis.block))
        if labels.formulas or not all(isinstance(typed[i], str) for i in axis.offsets):
            continue
        theirs, ours = ([fold(str(line[i])) for i in axis.offsets] for line in (typed, named))
        if theirs != ours and sorted(theirs) == sorted(ours):
            i = next(i for i, one, other in zip(axis.offsets, theirs, ours, strict=True) if one != other)
            line, cell = ("row", edge.cell(i, 0)) if runs == "down" else ("column", edge.cell(0, i))
            message = f"This {line} is labelled {typed[i]}, but would be read as {named[i]}."
            remedy = f"Put the {axis.key} in the same order here as in {axis.block.area}."
            yield Problem(key, (), message, remedy, str(cell))


def out_of_step(key: str, layout: Layout) -> Iterator[Problem]:
    """A column that stands beside its names, but a row higher or lower."""
    area = layout.block.area
    names = layout.axes[layout.down].block if layout.down is not None else None
    if not names or direction(names) != "down" or names.area.sheet != area.sheet:
        return
    if abs(area.top - names.area.top) == 1:
        message = f"The range starts in row {area.top}, but its names start in row {names.area.top}."
        yield Problem(key, (), message, "Check that each value is read for the right name.", str(area))
