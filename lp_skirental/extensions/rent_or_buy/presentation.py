"""Renting or buying, in words and pictures."""

from ...core.words import Data
from ...problems.presentation import Presentation
from .problem import RentOrBuy


class RentOrBuyPresentation(Presentation):
    problem: RentOrBuy

    @property
    def story(self) -> str:
        return (
            "We buy at the start of unit $t$ with probability $f_t$, and the last $f_t$ is that of "
            f"never buying. {self.picking('length $x$ of the need')}"
        )

    def miniature(self, size: int) -> RentOrBuy:
        old = self.problem
        if old.horizon <= size or old.prior:
            return old
        coarser = -(-old.horizon // size)
        prices: Data = {"rent": old.rent * coarser, "buy": old.buy, "then": old.then * coarser}
        term = old.term and max(1, old.term // coarser)
        return type(old)(**prices, term=term, unit="unit", tails=old.tails)
