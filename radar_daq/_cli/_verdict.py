"""Verdicts, as the terminal shows them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from processing import Verdict

    from .._store import ImageFile


def verdict_word(verdict: "Verdict | None") -> str:
    """In capitals where it asks for attention."""
    from .._store import VERDICT_WORDS

    if verdict is None:
        return "none: made before images were checked"
    return VERDICT_WORDS[verdict].upper() if verdict == "doubtful" else VERDICT_WORDS[verdict]


def closing_lines(made: "ImageFile") -> list[str]:
    """An image's notes, and last of all its verdict with the reasons."""
    from .._store import other_notes

    reasons = [f"- {reason}" for reason in made.verdict_reasons]
    return [*other_notes(made), "", f"Verdict: {verdict_word(made.verdict)}", *reasons]


def batch_rows(
    counts: "Mapping[Verdict, int]", doubtful: Mapping[str, Sequence[str]]
) -> list[tuple[str, str]]:
    """The counts of a batch's verdicts, and each doubtful image with its first reason."""
    from .._batch import verdicts_line

    rows = [("Images", line)] if (line := verdicts_line(counts)) else []
    return rows + [("Doubtful", ": ".join([name, *why[:1]])) for name, why in doubtful.items()]
