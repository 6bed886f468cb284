"""Finds what the user probably meant."""

from collections.abc import Collection


def closest(text: str, choices: Collection[str], *, cutoff: float = 80) -> str | None:
    """The choice most like `text`, letter case aside, if it scores at least `cutoff` out of 100."""
    from rapidfuzz import fuzz, process

    match = process.extractOne(text, choices, scorer=fuzz.ratio, processor=str.casefold, score_cutoff=cutoff)
    return match[0] if match else None


def did_you_mean(suggestion: str | None) -> str | None:
    return f"Did you mean {suggestion}?" if suggestion else None
