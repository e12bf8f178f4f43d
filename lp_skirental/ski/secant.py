"""The least λ′ at which the greedy has the mass 1, where only that mass can be asked for."""

from collections.abc import Callable

from ..core.errors import SolverError

_NOISE = 1e-14
_MOST_GUESSES = 200


def least_lambda_prime(mass_at: Callable[[float], float]) -> float:
    """The mass is concave in λ′, so secant steps from below never pass the answer. The first
    guess is 1/2, which is below the answer from n = 6 on."""
    last_guess, last_mass, guess = 0.0, 0.0, 0.5
    for _ in range(_MOST_GUESSES):
        mass = mass_at(guess)
        if mass >= 1 - _NOISE or mass <= last_mass:
            return guess
        step = (1 - mass) * (guess - last_guess) / (mass - last_mass)
        last_guess, last_mass, guess = guess, mass, guess + step
    raise SolverError("the search for λ′ did not settle; this is a bug")
