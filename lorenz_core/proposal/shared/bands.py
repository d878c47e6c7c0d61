"""Age bands: as labels, or as a start and an end."""

from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.ages import AGE_END, AGE_START

from .age_groups import groupings_to_offer, read_age_groups


def read_bands(reading: Reading, *, ends_needed: bool) -> str:
    """Gives the column "age". If that holds numbers, "age_to" and "inclusive" say where the bands end."""
    hint = "Labels such as 15-19 and 85+, or numbers."
    start = reading.column("age", "Age band, or where it starts", AGE_START, hint=hint)
    if not start:
        reading.lack(AGE_START.lack)
    else:
        read_age_groups(reading, start)
    reading.values |= {"age_to": None, "inclusive": False}
    if not start or not reading.profiles[start].numeric:
        return start
    hint = "The first age that is not in the band: 20 for ages 15 to 19. Blank for an open last band."
    choose = reading.column if ends_needed else reading.optional
    end = choose("age_to", "Where it ends", AGE_END, hint=hint)
    if ends_needed and not end and (groupings := groupings_to_offer(reading)):
        question = (
            f'If "{start}" only numbers the age groups, which ages do the numbers stand for? If it holds'
            " real ages, choose the column that says where each band ends."
        )
        reading.ask("age_to", question, groupings)
    if end and _ends_early(reading, start, end):
        hint = (
            "Switch this on if the column gives the last age within each band, such as 19 for ages 15 to 19."
        )
        reading.switch("inclusive", "Add 1 to each end", sure=False, hint=hint)
    return start


def _ends_early(reading: Reading, start: str, end: str) -> bool:
    """Whether some band ends one year before another starts, and none ends where another starts."""
    frame = reading.table.for_guessing
    if not reading.profiles[end].numeric:
        return False
    wide = frame[end] != frame[start]
    return bool((frame[end] + 1).isin(frame[start]).any() and not frame[end][wide].isin(frame[start]).any())
