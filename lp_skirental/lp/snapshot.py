"""Finding what a user has changed in a model."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.rationals import Array
from .adapter import AddedRow, Changes, Readout
from .general import GeneralLP
from .highs import Floats
from .libraries.known import Known
from .libraries.numbers import NumberReader
from .program import Answer, Program


class Snapshot:
    """A model's numbers and names, set against the program that it was built from."""

    def __init__(
        self,
        program: Program,
        held: GeneralLP,
        floats: Floats,
        integers: Sequence[str],
        known: Known,
    ) -> None:
        """`held` has the numbers as the library holds them, and `floats` the same as arrays."""
        columns = [v.name for v in held.variables]
        rows = [row.name for row in held.rows]
        self.program = program
        self.held = held
        self.floats = floats
        self.known = known
        self.column_names = columns
        self.columns = _places(program.column_names, columns)
        self.rows = _places(program.row_names, rows)
        self.changes = Changes(integer=bool(integers))
        self.changes.others |= {name: f"{name} is an integer variable" for name in integers}
        self.sources: list[tuple[int, bool]] = []
        """For each added row, its place, and whether it is really the bound of a column."""
        self.foreign: dict[str, int] = {}
        if (self.columns < 0).any():
            raise InputError("a variable of the program was removed or renamed; build a new model")
        self.changes.others |= self._edits()
        cost = np.zeros(len(floats.cost))
        cost[self.columns] = program.costs.astype(float) * (-1 if program.maximise else 1)
        if (floats.cost != cost).any() or held.constant:
            self.changes.note_own_objective()
        self._ours = {j: ours for ours, j in enumerate(self.columns.tolist())}
        for i in np.setdiff1d(np.arange(len(rows)), self.rows).tolist():
            self._take_row(i)
        self._take_bounds()

    def reading(self, value: float, x: Array, duals: Array, pivots: int | None) -> Readout:
        """From the model's solution, with the duals in the sign of `Answer`."""
        if self.changes.integer:
            return Readout(Answer(value, x[self.columns]), self.changes)
        floats = self.floats
        on_bounds = -(floats.cost + duals @ floats.matrix)
        added = [(on_bounds if bound else duals).item(i) for i, bound in self.sources]
        others = {
            name: duals[[i]] if floats.row_lower[i] == floats.row_upper[i] else np.abs(duals[[i]])
            for name, i in self.foreign.items()
        }
        ours = np.append(duals, 0.0)[self.rows]
        return Readout(Answer(value, x[self.columns], ours, pivots), self.changes, added, others)

    def _edits(self) -> Iterator[tuple[str, str]]:
        built = Floats.of(self.program)
        now = self.floats
        kept = self.rows.clip(0)
        moved = abs(now.matrix[kept][:, self.columns] - built.matrix).max(axis=1).toarray() > 1e-12
        moved |= np.diff(now.matrix[kept].indptr) > np.diff(built.matrix.indptr)
        moved |= (now.row_lower[kept] != built.row_lower) | (now.row_upper[kept] != built.row_upper)
        names = self.program.row_names
        for i in np.flatnonzero(moved | (self.rows < 0)).tolist():
            yield names[i], f"the constraint {names[i]} was changed or removed"
        for j in self.columns[now.lower[self.columns] < built.lower].tolist():
            yield self.column_names[j], f"the bound {self.column_names[j]} >= 0 was removed"

    def _take_row(self, i: int) -> None:
        name, lower, upper, terms, _ = self.held.rows[i]
        strangers = [j for j in terms if j not in self._ours]
        if strangers:
            stranger = self.column_names[strangers[0]]
            self.changes.others[name] = f"the constraint {name} has your own variable {stranger}"
            self.foreign[name] = i
            return
        self._add(name, {self._ours[j]: a for j, a in terms.items()}, lower, upper)
        self.sources.append((i, False))

    def _take_bounds(self) -> None:
        lower, upper = self.floats.lower[self.columns], self.floats.upper[self.columns]
        has_lower = np.isfinite(lower) & ((lower > 0) | self.program.is_free)
        for j in np.flatnonzero(has_lower | np.isfinite(upper)).tolist():
            variable = self.held.variables[self.columns[j]]
            least = variable.lower if has_lower[j] else -np.inf
            self._add(f"bound_{variable.name}", {j: 1}, least, variable.upper)
            self.sources.append((self.columns.item(j), True))

    def _add(self, name: str, terms: Mapping[int, Any], lower: Any, upper: Any) -> None:
        reader = NumberReader(self.known)
        reader.learn(a for a in terms.values() if isinstance(a, float))
        read = {j: reader.number(a) for j, a in terms.items()}
        bounds = reader.number(lower), reader.number(upper)
        self.changes.rows.append(AddedRow(name, read, *bounds, tuple(reader.rounded.items())))


def _places(wanted: Sequence[str], present: Sequence[str]) -> Array:
    """Where each name first stands, or -1."""
    if present[: len(wanted)] == wanted:  # as it is in most models, and far quicker
        return np.arange(len(wanted))
    first = {name: i for i, name in reversed(list(enumerate(present)))}
    return np.array([first.get(name, -1) for name in wanted])
