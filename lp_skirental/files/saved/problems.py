"""A problem of any kind, as TOML or JSON."""

import json
import re
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from ... import kinds
from ...core.atomic import PathLike, write_text
from ...core.errors import InputError, notice
from ...core.rationals import decimal_text, quote, to_fraction
from ...core.tails import Tail, to_tails
from ...core.words import Data
from ...problems.base import Problem, require_problem
from ...problems.solver import Solver, without_coins
from ...problems.statements import entries
from ...problems.subjects import Saved, any_lp, as_problem
from ...proof import checker
from ...proof.certificate import NOT_STATED, listed_rows
from ..tables.text import Source, located

if TYPE_CHECKING:
    from ...problems.any_lp.problem import LinearProgram

SUFFIXES = (".toml", ".json")
LP_SUFFIXES = (".mps", ".lp")
VERSION = 1

_IS_CERTIFICATE = re.compile(r'(?<!\\)"format"\s*:\s*"lp-skirental-[\w-]*certificate"')
_LOOKS_SAVED = re.compile(r"""\s*(?:#.*\s*)*(?:\{|\[+\w+\]|["'\w]+ *= *[^,;\t|])""")
_LOOKS_LIKE_AN_LP = {
    ".mps": re.compile(r"(?:(?:\*|NAME|OBJ| +M[AI]).*+\n|\s*?\n)*+ROWS\s+[NLGE]\s"),
    ".lp": re.compile(
        r"(?:\\.*+\n|\s)*+(?:max|min)(?:imi[sz]e|imum)?\s"
        r"(?s:.*?)^\s*?(?:subject to|such that|s\.?t\.?)\s",
        re.IGNORECASE | re.MULTILINE,
    ),
}


def load_instance(path: PathLike) -> "Problem | LinearProgram":
    """Read a saved problem of any kind.

    Args:
        path: What `save_instance` wrote, a certificate, TOML or JSON with the keys n and tails, or
            any LP as .mps or .lp.

    Returns:
        The problem.

    Raises:
        InputError: The file cannot be read, or has an unknown key.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("mine.toml").write_text("n = 10")
    >>> ski.load_instance("mine.toml").n
    10
    """
    source = Source(path)
    saved = read_saved(source)
    with located(source):
        return saved.alone


def read_problem(source: Source, header: int | None, names: int | None) -> Saved:
    """A saved problem, a certificate, or a table of costs."""
    if not is_saved(source):
        _refuse_a_misnamed_lp(source)
        from ..tables.games import read_game

        return Saved(read_game(source, header, names))
    if (header, names, source.sheet) != (None, None, None):
        raise InputError(f"{source} is no table, so leave out --header, --names and --sheet")
    return read_saved(source)


def is_saved(source: Source) -> bool:
    if source.suffix in (*SUFFIXES, *LP_SUFFIXES, ".csv", ".tsv"):
        return source.suffix in (*SUFFIXES, *LP_SUFFIXES)
    start = source.content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return not start.startswith(b"sep=") and bool(_LOOKS_SAVED.match(start.decode("latin-1")))


def read_saved(source: Source) -> Saved:
    source.content  # noqa: B018 (its errors name the file themselves)
    _refuse_a_misnamed_lp(source)
    with located(source):
        if source.suffix in LP_SUFFIXES:
            return Saved(_any_lp(source))
        errors = []
        for text, _ in source.readings():
            try:
                if _IS_CERTIFICATE.search(text):
                    return _certified(text)
                return Saved(_problem(_parse(re.sub(r"\r\n?", "\n", text), source.suffix)))
            except InputError as error:  # Greek keys may yet read well in the next code page
                errors.append(error)
        raise errors[0]


def _refuse_a_misnamed_lp(source: Source) -> None:
    if source.suffix in LP_SUFFIXES:
        return
    if re.search(r"\.(mps|lp)\.(zip|zst|7z|z|lz4?|lzma|rar|tar|tgz)$", str(source).lower()):
        raise InputError(
            f"{source} is packed as {source.suffix}, which we do not read; unpack it, or pack it "
            "as .gz, .bz2 or .xz"
        )
    start = source.content[:100_000].decode("latin-1")
    for suffix, look in _LOOKS_LIKE_AN_LP.items():
        if look.match(start):
            raise InputError(f"{source} looks like an LP, so its name must end in {suffix}")


def _any_lp(source: Source) -> "LinearProgram":
    from .cplex_lp import read_lp
    from .mps import read_mps

    text, page = next(source.readings())
    draft = read_mps(text) if source.suffix == ".mps" else read_lp(text)
    lp = any_lp(draft.finished())
    if page:
        draft.remark("encoding", f"its names were read as {page}")
    for remark in draft.remarks.values():
        notice(f"{source}: {remark}")
    return lp


def save_instance(instance: Problem, path: PathLike) -> None:
    """Write a problem of any kind, with every number exact.

    Args:
        instance: Any problem.
        path: Its suffix, .toml or .json, picks the format.

    Raises:
        InputError: The file cannot be written. An older one is then left as it was.

    >>> import lp_skirental as ski
    >>> ski.save_instance(ski.Instance(10), "mine.toml")
    """
    instance = as_problem(instance, "saved problem")
    header = {"format": kinds.PREFIX + instance.kind, "version": VERSION}
    header |= Solver.of(instance).saved()
    tails = [{"gamma": decimal_text(g), "delta": decimal_text(d)} for g, d in instance.tails]
    if Path(path).suffix.lower() == ".json":
        text = json.dumps(header | {"tails": tails}, indent=2) + "\n"
    else:
        text = _toml(header) + "".join(f"\n[[tails]]\n{_toml(tail)}" for tail in tails)
    write_text(path, text, SUFFIXES)


def _toml(fields: Data) -> str:
    """JSON's numbers, strings and lists are TOML's too, but for one escape. None is left out."""

    def written(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list):
            return "[\n" + "".join(f"  {written(row)},\n" for row in value) + "]"
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")

    return "".join(f"{name} = {written(v)}\n" for name, v in fields.items() if v is not None)


def _parse(text: str, suffix: str) -> object:
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
    try:
        if is_json:
            return json.loads(text, parse_float=Decimal, object_pairs_hook=_by_key)
        return tomllib.loads(text, parse_float=Decimal)
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"it is not valid {'JSON' if is_json else 'TOML'}: {error}") from None


def _by_key(pairs: Iterable[tuple[str, object]]) -> Data:
    from ..tables.reader import key

    fields: Data = {}
    for name, value in pairs:
        if re.search(r"%|per ?cent|pct", name, re.IGNORECASE):
            raise InputError(f'the key {quote(name)} has a unit; put it in the value, as in "10%"')
        if key(name) in fields:
            raise InputError(f"the key {quote(name)} appears twice; keep one")
        fields[key(name)] = value
    return fields


def _problem(document: object) -> Problem:
    if not isinstance(document, dict):
        raise InputError(f"expected the keys n and tails, but found {quote(document)}")
    fields = _by_key(document.items())
    kind = _kind(fields.pop("format", kinds.PREFIX + "instance"))
    version = fields.pop("version", VERSION)
    if version not in (VERSION, str(VERSION)):
        raise InputError(f"its version is {quote(version)}; this release reads {VERSION}")
    items = fields.pop("tails", [])
    fields.pop("name", None)
    no_coins = fields.pop("deterministic", False)
    if not isinstance(no_coins, bool):
        raise InputError(f"deterministic is {quote(no_coins)}; write true or false")
    problem = kind.from_statement(fields)
    tails: list[Tail] = []
    if not items and not no_coins:
        return problem
    require_problem(problem)
    for number, item in enumerate(items if isinstance(items, list) else [items], 1):
        with located(f"tail {number}"):
            if isinstance(item, dict):
                pair = entries(_by_key(item.items()), ["gamma", "delta"])
                item = pair["gamma"], pair["delta"]
            tails += to_tails([item], gains=problem.sense < 0)
    return without_coins(problem.with_tails(tails)) if no_coins else problem.with_tails(tails)


def _certified(text: str) -> Saved:
    """Read as the checker reads it: by its exact keys. The proof need not hold, but a file that
    the checker calls malformed poses no problem."""
    try:
        file = checker.parse(text)
        with suppress(checker.Refuted):
            checker.check(file)
    except checker.Malformed as error:
        raise InputError(f"it is a malformed certificate: {error}") from None
    name = (
        file["of"]
        if file["format"] in (checker.DETERMINISTIC, checker.FRONTIER)
        else file["format"]
    )
    keys = checker.PROBLEM_KEYS.get(name) or set(file) - {*NOT_STATED, "of", "gammas"}
    if file["format"] == checker.FRONTIER:
        notice("this certificate is about every δ of some tails; its problem was read without them")
    statement = {key: file[key] for key in (*keys, "deterministic") if file.get(key) is not None}
    lambda_prime = statement.pop("lambda_prime", None)
    if not kinds.certified_as(name):
        raise InputError("this certificate is about every n; give one n, and its tails with --tail")
    kind = kinds.PREFIX + kinds.certified_as(name)
    tails = [(tail["gamma"], tail["delta"]) for tail in file.get("tails", ())]
    problem = _problem(statement | {"format": kind, "tails": tails})
    rows = listed_rows(file, problem)
    return Saved(problem, rows, None if lambda_prime is None else to_fraction(lambda_prime, "λ′"))


def _kind(name: object) -> type[Problem]:
    is_ours = isinstance(name, str) and name.startswith(kinds.PREFIX)
    kind: type[Problem] | None = kinds.saved_as(str(name).removeprefix(kinds.PREFIX))
    if not is_ours or kind is None:
        raise InputError(f"its format is {quote(name)}, which is no problem that we know")
    return kind
