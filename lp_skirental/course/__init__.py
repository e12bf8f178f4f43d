"""For a class: marking answers, duals and online updates, and problem sheets."""

from .auditing import audit
from .duals import check_dual
from .exercises import check
from .proofs import bound
from .sheets import sheet

__all__ = ["audit", "bound", "check", "check_dual", "sheet"]
