"""Which of a table's keys holds age bands."""

from collections.abc import Collection, Mapping, Sequence

from lorenz_core.tables.ages import OLDEST, Span, age_spans, overlap
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import STANDARDIZED

from .parents import Parents
from .profile import LATEST_ADULT_START, MOST_BANDS, OLDEST_BAND, ColumnProfile

_OLD_AGE = 60  # the last band starts no earlier
_MOST_UNREAD = 2  # labels, such as "Unknown" and "Other"
_STEP = 5  # years, in an abridged life table
# Where such a table's last band starts. Only a band for infants tells one that goes further from percentages.
_EARLIEST_LAST, _LATEST_LAST, _LATEST_LAST_WITH_INFANTS = 75, 90, 110


def find_age(keys: Sequence[ColumnProfile], parents: Mapping[str, Parents]) -> str | None:
    """The key whose levels, apart from totals, divide people by age. One that is named so comes first."""
    for key in sorted(keys, key=lambda key: not key.ages):
        if _divides_by_age(key, parents[key.name].levels if key.name in parents else ()):
            return key.name
    return None


def _divides_by_age(key: ColumnProfile, totals: Collection[str]) -> bool:
    if key.distinct > MOST_BANDS or key.kind not in ("band", "label", "codes", "count", "amount"):
        return False
    labels = [label for label in key._labels if label not in totals]
    if any(STANDARDIZED.search(label) for label in labels):
        return False
    spans = [span for span in age_spans(labels) if span and span[0] <= OLDEST]
    if overlap(spans):
        return False
    if key.ages or (key._named(headings.AGE) and not key._named(headings.NOT_AGE)):
        return len(spans) > 1 or (not spans and len(labels) > 1)
    if (
        key._named(headings.NOT_AGE)
        or key._named(headings.CODE)
        or len(spans) < max(2, len(labels) - _MOST_UNREAD)
    ):
        return False
    return _start_a_life(spans) if key.numeric else _span_a_life(spans, labels)


def _span_a_life(spans: Sequence[Span], labels: Sequence[str]) -> bool:
    """Whether bands run on into old age, and end in an open one or say that they count years."""
    if all(label.isdecimal() for label in labels if any(map(str.isdecimal, label))):
        return False  # codes, kept as text
    (first, _), (last, end) = min(spans), max(spans)
    in_years = any(headings.AGE.search(headings.split(label)) for label in labels)
    return in_years or (first <= LATEST_ADULT_START and _OLD_AGE <= last <= OLDEST_BAND < end)


def _start_a_life(spans: Sequence[Span]) -> bool:
    """Whether bare numbers are the starts of a life table's bands: 0, perhaps 1, then 5, 10 and on."""
    starts = sorted(low for low, _ in spans)
    fives = [start for start in starts if start != 1]
    ends_in_old_age = (
        _EARLIEST_LAST <= starts[-1] <= (_LATEST_LAST_WITH_INFANTS if 1 in starts else _LATEST_LAST)
    )
    return ends_in_old_age and fives == list(range(0, int(starts[-1]) + 1, _STEP))
