"""Which rows of a log are jobs, and not comments, steps or summaries."""

from collections.abc import Iterator
from operator import itemgetter

from ...core.cells import STATISTICS, SUMMARIES
from ...core.words import counted
from ..tables.grids import Block, Row
from ..tables.reader import InputTable, key
from .cells import is_value
from .layout import is_aside
from .steps import Steps


def jobs_of(table: InputTable, steps: Steps) -> Iterator[Block]:
    """The rows under the header that are jobs, a block at a time."""
    comments, held = 0, None
    for lines, rows in table.blocks():
        firsts = "".join(map(str, map(itemgetter(0), rows)))
        if any(sign in firsts for sign in "#;("):
            kept = [i for i, row in enumerate(rows) if not is_aside(row)]
            comments += sum(str(row[0])[:1] != "(" for row in rows if is_aside(row))
            lines = [lines[i] for i in kept]
            rows = [rows[i] for i in kept]
        lines, rows = steps.jobs_in(Block(lines, rows))
        if held and len(rows) < 20:  # a summary may begin in one block and end in the next
            lines, rows, held = [*held.lines, *lines], held.rows + rows, None
        if held:
            yield held
        held = Block(lines, rows) if rows else None
    if held:
        yield _without_summary(table, held)
    if comments:
        table.notice(f"left out {counted(comments, 'line')} of comments, which begin with # or ;")
    steps.give_notices()


def _without_summary(table: InputTable, block: Block) -> Block:
    """A label that recurs further up is the name of a job."""
    last = list(map(Row, block.lines[-20:], block.rows[-20:]))
    plain = [Row(line, [0 if is_value(c) else c for c in cells]) for line, cells in last]
    end = len(table.without_footnotes(plain))
    labels = [key(next(cell for cell in row.cells if cell != "")) for row in last[:end]]
    while end > 1 and labels[end - 1] in (SUMMARIES | STATISTICS) - set(labels[: end - 1]):
        end -= 1
    if not SUMMARIES & set(labels[end:]):
        end = len(labels)
    for row, name in zip(last[end:], labels[end:], strict=False):
        table.notice(f"line {row.line} was taken for a summary ({name}), and left out")
    count = len(block.rows) - len(last) + end
    return Block(block.lines[:count], block.rows[:count])
