from .model.instance import Instance
from .model.game import Game
from .solving import solve
from .lp import build_model
from .proof.certify import certify
from .analysis.verification import verify
from .analysis.tightness import report
from .files.export import export
