"""Programs and proofs for other people's tools."""

from .. import limits
from ..atomic import EXPORTS, PathLike, replacing, require_writable
from ..errors import InputError
from ..lp import choose_formulation, require_problem, to_lambda_prime
from ..model.game import Problem
from ..model.instance import Instance
from ..proof.certify import certify
from ..proof.vipr import vipr_lines
from ..rationals import Number


def export(
    instance: Problem,
    path: PathLike,
    *,
    formulation: str | None = None,
    lambda_prime: Number | None = None,
) -> None:
    """Write the min-max program or LP(λ′) as .mps or .lp, or its exact proof as .vipr.

    A game's choices and scenarios appear by number, so that no name can break the file.
    """
    require_problem(instance)
    if require_writable(path, EXPORTS).suffix.lower() == ".vipr":
        if formulation not in (None, "dense"):
            raise InputError("a .vipr proof uses the dense formulation; leave the formulation out")
        if isinstance(instance, Instance):
            limits.VIPR.require(instance.n, len(instance.tails))
        certificate = certify(instance, lambda_prime=lambda_prime)
        with replacing(path) as scratch, scratch.open("w", encoding="ascii") as stream:
            stream.writelines(vipr_lines(certificate))
        return

    formulation = choose_formulation(instance, formulation, compact=limits.EXPORT)
    from ..lp.formulations import build
    from ..lp.via_highs import HighsModel, require_ok

    model = HighsModel(build(instance, formulation, to_lambda_prime(instance, lambda_prime)))
    with replacing(path) as scratch:
        require_ok(model.problem.writeModel(str(scratch)), f"write {path}")
