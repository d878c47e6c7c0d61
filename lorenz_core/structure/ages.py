"""Which of a table's keys holds age bands."""

from collections.abc import Collection, Mapping, Sequence

from lorenz_core.tables.ages import OLDEST, Span, age_spans, overlap
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import STANDARDIZED

from .parents import Parents
from .profile import ColumnProfile

_MOST_BANDS = 200


def find_age(keys: Sequence[ColumnProfile], parents: Mapping[str, Parents]) -> str | None:
    """The key whose levels, apart from totals, divide people by age. One that is named so comes first."""
    for key in sorted(keys, key=lambda key: not key.ages):
        if _divides_by_age(key, parents[key.name].levels if key.name in parents else ()):
            return key.name
    return None


def _divides_by_age(key: ColumnProfile, totals: Collection[str]) -> bool:
    if key.distinct > _MOST_BANDS or key.kind not in ("band", "label", "codes", "count", "amount"):
        return False
    labels = [label for label in key._labels if label not in totals]
    if any(STANDARDIZED.search(label) for label in labels):
        return False
    spans = [span for span in age_spans(labels) if span and span[0] <= OLDEST]
    if overlap(spans):
        return False
    if key.ages or (key._named(headings.AGE) and not key._named(headings.NOT_AGE)):
        return len(spans) > 1 or (not spans and len(labels) > 1)
    if key._named(headings.NOT_AGE) or key._named(headings.CODE) or len(spans) < max(2, len(labels) - 2):
        return False
    return _start_a_life(spans) if key.numeric else _span_a_life(spans, labels)


def _span_a_life(spans: Sequence[Span], labels: Sequence[str]) -> bool:
    """Whether bands run on into old age, and end in an open one or say that they count years."""
    if all(label.isdecimal() for label in labels if any(map(str.isdecimal, label))):
        return False  # codes, kept as text
    (first, _), (last, end) = min(spans), max(spans)
    in_years = any(headings.AGE.search(headings.split(label)) for label in labels)
    return in_years or (first <= 65 and 60 <= last <= 115 and end > 115)


def _start_a_life(spans: Sequence[Span]) -> bool:
    """Whether bare numbers are the starts of a life table's bands: 0, perhaps 1, then 5, 10 and on."""
    starts = sorted(low for low, _ in spans)
    fives = [start for start in starts if start != 1]
    ends_in_old_age = 75 <= starts[-1] <= 90 or (1 in starts and 75 <= starts[-1] <= 110)
    return ends_in_old_age and fives == list(range(0, int(starts[-1]) + 1, 5))
