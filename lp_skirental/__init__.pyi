"""The public surface. `__init__.py` reads this file, and imports each name on first use."""

from . import algorithms, closed_forms, course, families, games, online, plots
from .analysis.bounds import bound
from .analysis.frontiers import frontier, least_delta
from .analysis.importance import analyse_tails
from .analysis.measuring import evaluate
from .analysis.simulation import simulate
from .analysis.tightness import report
from .analysis.tradeoffs import tradeoff
from .analysis.verification import verify
from .core.errors import InputError, LimitError, Notice, ProofError, SkiRentalError, SolverError
from .core.tails import Tail
from .extensions.games.problem import Game
from .extensions.indexed.problem import IndexedLP
from .extensions.machines.problem import Online
from .extensions.rent_or_buy.problem import RentOrBuy
from .files.exports.export import export
from .files.logs.reader import load_history
from .files.saved.problems import load_instance, save_instance
from .files.tables.games import load_game
from .files.tables.machines import load_draws, load_online
from .files.tables.policies import load_policy, load_prior, save_policy
from .lp.libraries.numbers import exact
from .paper.continuous import limit
from .planning.plan import plan
from .problems.axis import Axis
from .problems.base import Problem
from .problems.building import build_model
from .problems.dualising import dual
from .problems.policy import Policy
from .problems.presentation import Presentation
from .problems.solution import Solution
from .problems.solving import solve
from .problems.table import CostTable, Tabular
from .proof.certificate import Certificate, check, register_check
from .proof.certify import certify
from .ski.instance import Instance
from .sweeps.reading import load_instances
from .sweeps.results import load_sweep
from .sweeps.run import sweep
from .views.explanation import explain
from .views.page import save_page
from .views.paper_page import reproduce_paper

__version__: str

__all__ = [
    "Axis",
    "Certificate",
    "CostTable",
    "Game",
    "IndexedLP",
    "InputError",
    "Instance",
    "LimitError",
    "Notice",
    "Online",
    "Policy",
    "Presentation",
    "Problem",
    "ProofError",
    "RentOrBuy",
    "SkiRentalError",
    "Solution",
    "SolverError",
    "Tabular",
    "Tail",
    "algorithms",
    "analyse_tails",
    "bound",
    "build_model",
    "certify",
    "check",
    "closed_forms",
    "course",
    "dual",
    "evaluate",
    "exact",
    "explain",
    "export",
    "families",
    "frontier",
    "games",
    "least_delta",
    "limit",
    "load_draws",
    "load_game",
    "load_history",
    "load_instance",
    "load_instances",
    "load_online",
    "load_policy",
    "load_prior",
    "load_sweep",
    "online",
    "plan",
    "plots",
    "register_check",
    "report",
    "reproduce_paper",
    "save_instance",
    "save_page",
    "save_policy",
    "simulate",
    "solve",
    "sweep",
    "tradeoff",
    "verify",
]
