"""Cells that hold no value, and labels of rows that only sum up others."""

_MISSING = {"", "na", "n/a", "<na>", "nan"}
_MISSING_IN_A_LOG = _MISSING | {"null", "none", "nat", "unknown", "invalid", "-", "\\n"}

TOTALS = {"total", "totals", "sum", "grandtotal"}
SUMMARIES = TOTALS | {"subtotal", "average", "avg", "mean", "median"}
STATISTICS = {"min", "max", "minimum", "maximum", "count", "std", "stdev"}
"""These could name a job, so they count only beside one of the summaries."""


def is_missing(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _MISSING


def is_blank(cell: object) -> bool:
    """In a log, which databases, schedulers and pandas write. "none" could be a table's choice."""
    return str(cell).strip().lower() in _MISSING_IN_A_LOG
