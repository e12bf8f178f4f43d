"""Lets results show themselves in a terminal and in Jupyter."""

from importlib import import_module


class Displayable:
    """Hands `print` and Jupyter over to the views.

    This late look-up is the one place where a lower layer reaches a higher one.
    """

    def _render(self, style: str) -> str:
        views = import_module("lp_skirental.views.describe")
        return str(views.describe(self).render(style))

    def _repr_html_(self) -> str:
        return self._render("html")

    def __str__(self) -> str:
        return self._render("text")
