"""Reading a problem's statement, so that no key is dropped in silence."""

from collections.abc import Sequence
from difflib import get_close_matches

from ..core.errors import InputError
from ..core.rationals import quote
from ..core.words import Data


def entries(
    value: object,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    lists: Sequence[str] = (),
) -> Data:
    """The value, if it has the required keys, no unknown one, and a list under each of `lists`."""
    if not isinstance(value, dict):
        raise InputError(f"expected the keys {' and '.join(required)}, but found {quote(value)}")
    known = {_stem(name): name for name in (*required, *optional)}
    found = {}
    for given, entry in value.items():
        name = known.get(_stem(given))
        if name is None:
            near = get_close_matches(given, [*known.values(), "tails"], n=1)
            fix = (
                f"did you mean {near[0]}?"
                if near
                else f"the keys here are {', '.join(known.values())}"
            )
            raise InputError(f"the key {quote(given)} is unknown; {fix}")
        if (
            name in lists
            and not isinstance(entry, list)
            and (entry is not None or name in required)
        ):
            raise InputError(f"the key {name} is {quote(entry)}; write a list")
        found[name] = entry
    missing = [name for name in required if name not in found]
    if missing:
        raise InputError(f"the key {missing[0]} is missing")
    return found


def lines(given: Data, key: str, columns: Sequence[str], *, unique: int) -> list[list[str]]:
    """The small table under a key, as text. No two lines share their first `unique` cells."""
    found: dict[tuple[str, ...], list[str]] = {}
    for line in given.get(key) or ():
        if not isinstance(line, list) or len(line) != len(columns):
            raise InputError(f"{key} has {quote(line)}; write [{', '.join(columns)}]")
        start = tuple(map(str, line[:unique]))
        if start in found:
            raise InputError(f"{key} has {quote(list(start))} twice; keep one")
        found[start] = list(map(str, line))
    return list(found.values())


def _stem(name: str) -> str:
    return name.replace("_", "").removesuffix("s")
