"""For copies of the notebooks that say `from exercises import check`."""

from lp_skirental.course import check

__all__ = ["check"]
