from .model.instance import Instance
from .model.game import Game
from .solving import solve
from .lp import build_model
