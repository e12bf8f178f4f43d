"""Check the best deterministic ratio.     Usage: python check_deterministic.py FILE [--json]

It needs checker.py beside it, and nothing else. The file holds two certificates of that checker,
each for the same problem with only the tail (γ, 0).

"kept" shows that γ can be kept. Every deterministic algorithm in that mixture then has a ratio of
at most γ. "missed" shows that a slightly lower γ′ cannot. A ratio is a cost over an offline cost,
so its denominator is bounded. If no such fraction lies between γ′ and γ, then γ is the least.

With a prior or with draws, the goal is a mean. A mixture is then no better than its best part, so
"kept" alone is the proof, with every bound on risk made a tail with δ = 0.
"""

from fractions import Fraction
from math import lcm
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from . import checker
else:
    import checker

KINDS = (
    checker.SKI_RENTAL,
    checker.GAME,
    checker.RENT_OR_BUY,
    checker.ONLINE,
    checker.ONLINE_PRIOR,
)
OWN_KEYS = ("format", "of", "deterministic", "kept", "missed")


def whole_part(file: dict[str, Any], key: str) -> dict[str, Any]:
    """The part, with the file's own problem. It has a say only on its tails and its weights."""
    part = file[key]
    if not isinstance(part, dict) or set(part) - {"tails", *checker.PROOF_KEYS}:
        raise checker.Malformed(f'"{key}" must hold tails and weights, and nothing else')
    if set(file) & {"rows", *checker.PROOF_KEYS}:
        raise checker.Malformed("constraints or weights beside the two parts would have no effect")
    return {k: v for k, v in file.items() if k not in OWN_KEYS} | part | {"format": file["of"]}


def denominators(part: dict[str, Any]) -> Any:
    """A bound on the denominator of any ratio that this part's check looks at."""
    if part["format"] == checker.SKI_RENTAL:
        return part["n"]
    if part["format"] in (checker.GAME, checker.RENT_OR_BUY):
        game = checker.Game(part) if part["format"] == checker.GAME else checker.RentOrBuy(part)
        return max(game.offline)
    machine = checker.Machine(part)
    costs = [
        *machine.closing.values(),
        *(c for moves in machine.table.values() for c, _ in moves.values()),
    ]
    return (machine.horizon + 1) * max(map(abs, costs)) * lcm(*(cost.denominator for cost in costs))


def check_deterministic(file: dict[str, Any]) -> checker.Verdict:
    if file.get("of") not in KINDS or file.get("deterministic") is not True:
        raise checker.Malformed(
            f'it needs "deterministic", and "of" must be one of {", ".join(KINDS)}'
        )
    sign = -1 if file.get("maximise") else 1
    tails = checker.read_tails(file, sign)
    parts = {key: whole_part(file, key) for key in ("kept", "missed") if file.get(key) is not None}
    verdicts = {key: checker.check(part) for key, part in parts.items()}
    held = {key: checker.read_tails(part, sign) for key, part in parts.items()}
    if not parts or any(delta for pairs in held.values() for _, delta in pairs):
        raise checker.Malformed("it needs a part, and every tail of a part must have δ = 0")
    first: Any = next(iter(verdicts.values()))
    inner = first.instance.question
    about = inner._replace(name=f"deterministic algorithms for {inner.name}", tails=tails)
    gammas = {gamma for gamma, delta in tails if delta < 1}
    if any(file.get(key) is not None for key in ("prior", "history", "forecast", "draws")):
        cap = file.get("max_ratio")
        gammas |= set() if cap is None else {checker.rational(cap, "max_ratio")}
        is_chancy = file.get("draws") is not None and any(0 < delta < 1 for _, delta in tails)
        if is_chancy or list(parts) != ["kept"] or {gamma for gamma, _ in held["kept"]} != gammas:
            raise checker.Refuted('"kept" must have a tail (γ, 0) for each bound on risk')
        return checker.Verdict(first.status, first.lower, first.upper, first.quantity, str(about))
    if any(len(pairs) != 1 for pairs in held.values()):
        raise checker.Malformed("each part needs exactly one tail")
    if "missed" in parts and verdicts["missed"].status != "infeasible":
        raise checker.Refuted('"missed" does not prove that its tail cannot be met')
    kept, missed = (
        Fraction(held[key][0][0]) if key in held else None for key in ("kept", "missed")
    )
    if missed is not None and any(sign * gamma <= sign * missed for gamma in gammas):
        return checker.Verdict("infeasible", None, None, "OPT", str(about))
    if kept is None or None in first[1:3] or any(sign * gamma < sign * kept for gamma in gammas):
        raise checker.Refuted('"kept" shows no algorithm that meets the tails')
    other = first.lower if sign > 0 else first.upper  # coins can only help
    if missed is not None:
        is_next = abs(kept - missed) * kept.denominator * denominators(parts["missed"]) <= 1
        other = kept if is_next else missed
    lower, upper = (other, kept) if sign > 0 else (kept, other)
    return checker.verdict(lower, upper, "OPT", about)


if __name__ == "__main__":
    checker.KINDS[checker.DETERMINISTIC] = check_deterministic
    checker.main()
