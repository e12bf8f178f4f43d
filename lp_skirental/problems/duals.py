"""A solution's dual variables, by the name of their constraint."""

import re
from collections.abc import Iterator, Mapping

from ..core.rationals import Array, Value


class Duals(Mapping[str, Value]):
    """Looks names up in the arrays, so that n = 10^7 does not make 10^7 strings."""

    def __init__(self, ratio: Array, tails: Array, others: Mapping[str, Value]) -> None:
        self._blocks = {"ratio": ratio} | {f"tail{c}": row for c, row in enumerate(tails, 1)}
        self._others = others

    def __getitem__(self, name: str) -> Value:
        match = re.fullmatch(r"(\w+)_([1-9]\d*)", name) if isinstance(name, str) else None
        if match and int(match[2]) <= len(self._blocks.get(match[1], ())):
            dual: Value = self._blocks[match[1]].item(int(match[2]) - 1)
            return dual
        return self._others[name]

    def __iter__(self) -> Iterator[str]:
        for block, values in self._blocks.items():
            yield from (f"{block}_{x}" for x in range(1, len(values) + 1))
        yield from self._others

    def __len__(self) -> int:
        return sum(map(len, self._blocks.values())) + len(self._others)

    def __repr__(self) -> str:
        return repr(dict(self)) if len(self) <= 100 else f"<duals of {len(self):,} constraints>"
