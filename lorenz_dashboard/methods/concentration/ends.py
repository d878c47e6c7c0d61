"""Words for the two ends of a ranking."""

import re
from dataclasses import dataclass

import lorenz_core as lc

from .details import Position, Result

_SUPERLATIVE = re.compile(
    r"(?:(?:\w*\d|quintile \d|decile \d+)\W+)?"
    r"((?:most|least) (?:deprived|disadvantaged|advantaged|affluent|educated|exposed|vulnerable)"
    r"|poorest|richest|wealthiest|youngest|oldest)\b"
)
_FRACTIONS = {10: "tenth", 20: "fifth", 25: "quarter", 50: "half"}


@dataclass(frozen=True)
class EndWords:
    """How the finding, the readouts and the axis speak of the ends of the ranking."""

    marked_people: str
    marked_groups: str
    marked_share: str
    low_end: str
    high_end: str
    comes_first: str
    aside: str = ""


def end_words(result: Result, exposure: str, position: Position, unit: str) -> EndWords:
    first, last = result.table["level"].iloc[[0, -1]]
    share, marked = f"{position.share:.0%}", 0 if position.low_end else 1
    if _runs_by_value(result, first, last):
        end = ("lowest", "highest")[marked]
        return EndWords(
            marked_people=f"{share} of {unit} with the {end} {exposure}",
            marked_groups=f"groups with the {end} {exposure}",
            marked_share=f"{end} {share}",
            low_end=f"the lowest {exposure}",
            high_end=f"the highest {exposure}",
            comes_first=f"lowest {exposure}",
        )
    aside = f'The ranking runs from "{first}" to "{last}".'
    names = [found[1] for level in (first, last) if (found := _SUPERLATIVE.match(level.casefold()))]
    if len(set(names)) == 2:
        part = f"{names[marked]} {_FRACTIONS.get(round(100 * position.share), share)}"
        return EndWords(
            marked_people=f"{part} of {unit}",
            marked_groups=f"{names[marked]} groups",
            marked_share=part,
            low_end=f"the {names[0]} end",
            high_end=f"the {names[1]} end",
            comes_first=names[0],
            aside=aside,
        )
    ends = [f'the "{level}" end of {exposure}' for level in (first, last)]
    return EndWords(
        marked_people=f"{share} of {unit} at {ends[marked]}",
        marked_groups=f"groups at {ends[marked]}",
        marked_share=f"{share} at that end",
        low_end=ends[0],
        high_end=ends[1],
        comes_first=f'"{first}"',
        aside=aside,
    )


def _runs_by_value(result: Result, first: str, last: str) -> bool:
    """Whether "lowest" and "highest" are sure to be true of the ends, as they are of rising numbers."""
    if not any(note.code == "level-order" for note in result.notes):
        return True
    try:
        ordering = lc.order_labels([first, last])
    except lc.DataError:
        return False
    return ordering.basis in ("number", "band") and ordering.levels == (first, last)


def lean_aside(index: lc.Estimate, words: EndWords) -> str:
    if index.low is not None and index.high is not None and index.low <= 0 <= index.high:
        doubt = "Over the whole ranking, any difference between the two ends could be chance."
        return f"{words.aside} {doubt}".lstrip()
    return words.aside
