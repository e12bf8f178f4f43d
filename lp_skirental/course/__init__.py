"""For a class: the notebooks' checker, bounds from a student's weights, and problem sheets."""

from .exercises import check
from .proofs import bound
from .sheets import sheet

__all__ = ["bound", "check", "sheet"]
