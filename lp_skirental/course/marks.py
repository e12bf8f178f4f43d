"""What a student is told of an answer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mark:
    """True if the answer is right, so that a grader can `assert` it."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __str__(self) -> str:
        return self.message

    def _ipython_display_(self) -> None:
        """Its message has been printed, so Jupyter need not show it again."""


def announce(subject: str, correct: bool, why: str = "", *, verdict: str = "") -> Mark:
    verdict = verdict or ("correct" if correct else "not yet")
    message = f"{subject}: {verdict}. {why}".rstrip()
    print(message)
    return Mark(bool(correct), message)
