"""Pairing two lists of differently spelt names, for a map or a join, never by a guess between two."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from lorenz_core.vocabulary.labels import KINDS_OF_AREA

_WITHOUT_STROKES = str.maketrans("øłđħı", "oldhi")
_KIND_AFTER = re.compile(rf" (?:{KINDS_OF_AREA})$")
_KIND_BEFORE = re.compile(rf"^(?:{KINDS_OF_AREA})(?: of| de)? ")


@dataclass(frozen=True)
class Pairing:
    """Their name for each of ours that has one. An `ambiguous` name could be more than one of theirs.

    A `shortened` name was paired by leaving a word such as "County" out of it or its partner.
    """

    partners: dict[str, str]
    ambiguous: list[str]
    shortened: set[str]


def pair_names(ours: Iterable[str], theirs: Iterable[str]) -> Pairing:
    """Where either list spells one folded name in several ways, only the very same spelling is a match."""
    spellings, own_spellings = by_folded(theirs), by_folded(ours)
    namesakes = find_namesakes(own_spellings, spellings)
    claims = Counter([*own_spellings, *(key for keys in namesakes.values() for key in keys)])
    pairing = Pairing({}, [], set())
    for key, names in own_spellings.items():
        candidates = [value for other in namesakes.get(key, [key]) for value in spellings.get(other, ())]
        contested = any(claims[other] > 1 for other in namesakes.get(key, ()))
        for name in names if candidates else ():
            partner = candidates[0] if len(names) == len(candidates) == 1 else name
            if partner in candidates and not contested:
                pairing.partners[name] = partner
                if key in namesakes:
                    pairing.shortened.add(name)
            else:
                pairing.ambiguous.append(name)
    return pairing


def folded(text: str) -> str:
    """A code without its leading zeros, or a name without its case, accents and punctuation."""
    if code := re.fullmatch(r"0*(\d+?)(?:\.0+)?", text):
        return code[1]
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_WITHOUT_STROKES)
    plain = re.sub(r"[\u0300-\u036f'’.]", "", letters)
    return " ".join(re.split(r"[\s\-–_,/]+", plain)).strip()


def by_folded(texts: Iterable[str]) -> dict[str, list[str]]:
    spellings = defaultdict(list)
    for text in dict.fromkeys(filter(None, texts)):
        spellings[folded(text)].append(text)
    return spellings


def find_namesakes(ours: Iterable[str], theirs: Collection[str]) -> dict[str, list[str]]:
    """For each of our folded names that is not among theirs, those of theirs with one word more or less.

    The word must be a kind of area. "Baltimore city" is no namesake of "Baltimore County".
    """
    longer = defaultdict(list)
    for key in theirs:
        longer[bare(key)].append(key)
    found = {}
    for key in ours:
        shorter = [bare(key)] if bare(key) in theirs else []
        if key not in theirs and (namesakes := [*longer.get(key, ()), *shorter]):
            found[key] = namesakes
    return found


def bare(key: str) -> str:
    """A name without its kind of area. Digits are a code, for which "District 1" is no name."""
    if re.search(r"\d", key):
        return key
    return _KIND_AFTER.sub("", key) if _KIND_AFTER.search(key) else _KIND_BEFORE.sub("", key)
