"""An instance as TOML or JSON."""

import json
import tomllib
from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ..atomic import PathLike, write_text
from ..errors import InputError
from ..model.instance import Instance
from ..model.tail import Tail, to_tails
from ..rationals import decimal_text, quote
from .tables import key, located
from .text import read_bytes, readings

SUFFIXES = (".toml", ".json")
FORMAT, VERSION = "lp-skirental-instance", 1


def load_instance(path: PathLike) -> Instance:
    """Read n and tails. A key that we do not know is an error, so none is dropped in silence."""
    content = read_bytes(path)
    with located(path):
        errors = []
        for text, _ in readings(content):
            try:
                return _instance(_parse(text, Path(path).suffix.lower()))
            except InputError as error:  # Greek keys may yet read well in the next code page
                errors.append(error)
        raise errors[0]


def save_instance(instance: Instance, path: PathLike) -> None:
    """Write TOML or JSON, by the suffix, with γ and δ exact."""
    header = {"format": FORMAT, "version": VERSION, "n": instance.n}
    tails = [{"gamma": decimal_text(g), "delta": decimal_text(d)} for g, d in instance.tails]
    if Path(path).suffix.lower() == ".json":
        text = json.dumps(header | {"tails": tails}, indent=2) + "\n"
    else:
        text = _toml(header) + "".join(f"\n[[tails]]\n{_toml(tail)}" for tail in tails)
    write_text(path, text, SUFFIXES)


def _toml(fields: dict[str, Any]) -> str:
    return "".join(f"{name} = {json.dumps(value)}\n" for name, value in fields.items())


def _parse(text: str, suffix: str) -> Any:
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
    try:
        if is_json:
            return json.loads(text, parse_float=Decimal, object_pairs_hook=_by_key)
        return tomllib.loads(text, parse_float=Decimal)
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"it is not valid {'JSON' if is_json else 'TOML'}: {error}") from None


def _by_key(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    fields = {}
    for name, value in pairs:
        plain = {"tail": "tails"}.get(key(name), key(name))
        if "%" in name:
            raise InputError(f'the key {quote(name)} has a unit; put it in the value, as in "10%"')
        if plain in fields:
            raise InputError(f"the key {quote(name)} appears twice; keep one")
        fields[plain] = value
    return fields


def _fields(value: Any, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"expected the keys {' and '.join(required)}, but found {quote(value)}")
    fields, known = _by_key(value.items()), [*required, *optional]
    for name in fields:
        if name not in known:
            near = get_close_matches(name, known, n=1)
            fix = f"did you mean {near[0]}?" if near else f"the keys here are {', '.join(known)}"
            raise InputError(f"the key {quote(name)} is unknown; {fix}")
    if missing := [name for name in required if name not in fields]:
        raise InputError(f"the key {missing[0]} is missing")
    return fields


def _instance(document: Any) -> Instance:
    fields = _fields(document, ["n"], ["tails", "name", "format", "version"])
    if fields.get("format", FORMAT) != FORMAT:
        raise InputError(f"its format is {quote(fields['format'])}, not {FORMAT!r}")
    if fields.get("version", VERSION) not in (VERSION, str(VERSION)):
        raise InputError(f"its version is {quote(fields['version'])}; this release reads {VERSION}")
    items = fields.get("tails", [])
    tails: list[Tail] = []
    for number, item in enumerate(items if isinstance(items, list) else [items], 1):
        with located(f"tail {number}"):
            if isinstance(item, dict):
                pair = _fields(item, ["gamma", "delta"])
                item = pair["gamma"], pair["delta"]
            tails += to_tails([item])
    return Instance(fields["n"], tails)
