"""Ski rental under tail-risk constraints: the greedy, the LPs, and proofs that they agree.

Days count from 1. Arrays count from 0, so f[0] belongs to day 1.
"""

import lazy_loader

from .core import moved as _moved

__version__ = "0.4.0"

# The public names are listed in __init__.pyi. Each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_moved.answer_for_moved_modules()
