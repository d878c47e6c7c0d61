"""Telling a survey's ways of saying that no answer was given. Such a label has no place in an order."""

import re
import unicodedata
from typing import Any

from lorenz_core.vocabulary.labels import NO_ANSWER, UNDECIDED

from .labels import is_unknown, normalized

_CODE = re.compile(r"^[(\[]?-?\d+[)\].:=]? (- |= )?| \(-?\d+\)$| \((spontaneous|volunteered|vol\.?)\)$")


def is_non_response(label: Any) -> bool:
    """Whether a label gives no answer, as "Refusal", "8. Not sure" and "Don't know/Refused" do."""
    if not isinstance(label, str):
        return False
    if is_unknown(label):
        return True
    text = _bare(label)
    parts = re.split(r" ?[/,;] ?| or ", text)
    return bool(NO_ANSWER.fullmatch(text)) or all(
        NO_ANSWER.fullmatch(part) or (re.search(r"\w", part) and is_unknown(part)) for part in parts
    )


def is_undecided(label: Any) -> bool:
    """Whether a label, such as "Not sure", could also be the middle of a scale."""
    return re.fullmatch(UNDECIDED, _bare(label)) is not None


def _bare(label: Any) -> str:
    """A label without its answer code, accents or apostrophes."""
    text = unicodedata.normalize("NFKD", _CODE.sub("", normalized(label)))
    return re.sub("[\u0300-\u036f']", "", text).replace("_", " ").replace("-", " ").strip(" .")
