"""Where the expected cases come from, and cases that are known only in total."""

from collections.abc import Sequence

from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.results import first_few
from lorenz_core.structure.options import ADJUST

_OWN, _OUTSIDE = {"table": "This table's own rates"}, {"reference": "Outside reference rates"}


def read_reference(reading: Reading, groups: Sequence[str]) -> None:
    """Sets "totals_by" and "expected_from". Call it once it is known what is adjusted for."""
    _read_totals(reading, groups)
    if reading["adjusted_for"]:
        options = _OUTSIDE if reading["totals_by"] else _OWN | _OUTSIDE
        hint = "To use outside rates by age, such as national rates, give them in a second table."
        reading.option(
            "expected_from", "Expected cases from", options, next(iter(options)), place="extra", hint=hint
        )


def _read_totals(reading: Reading, groups: Sequence[str]) -> None:
    """The sign of totals is that the population varies with age, and the cases do not."""
    structure = reading.table.structure
    cases, population = reading.first("cases"), reading.first("population")
    of_cases, of_people = (
        structure.depends_on.get(name or "", structure.keys) for name in (cases, population)
    )
    if not (population and of_cases) or structure.age in of_cases or structure.age not in of_people:
        return
    hint = (
        "Each group has one count of cases for all ages together, on one of its rows or repeated on every"
        " row. That count is used once."
    )
    if reading.switch("cases_in_total", "The cases are known only in total", True, sure=False, hint=hint):
        reading.values["totals_by"] = list(of_cases)
        reading.later.append(lambda: _check_use_of_totals(reading, groups, of_people))


def _sums_keep_everyone(reading: Reading) -> bool:
    """A group's sums leave out a row whose cases are blank, and its people with it."""
    return bool(reading.values.get("summed")) and not reading.frame[reading["cases"]].isna().any()


def _check_use_of_totals(reading: Reading, groups: Sequence[str], of_people: Sequence[str]) -> None:
    age, totals_by = reading.table.structure.age or "", reading["totals_by"]
    summed = reading.rows.summed if reading.rows else ()
    pooled = [key for key in summed if key in totals_by]
    remedies: tuple[Remedy, ...] = ()
    # Rows that share their people are merged, which would lose all but one of their totals.
    if keys := [key for key in pooled if key not in of_people]:
        why = (
            f"cannot be added up across {first_few(keys, quote=True)}. In the choices above, pick a single"
            " value."
        )
    elif reading["adjusted_age"] or (age in summed and not pooled and _sums_keep_everyone(reading)):
        return
    else:
        why = f'must be compared with the population of every "{age}" added together.'
        if groups and age not in groups:
            remedies = (Remedy("Adjust for age by outside rates", {f"rows.across:{age}": ADJUST}),)
    message = f"The cases are known only for all ages together, so they {why}"
    reading.doubts.append(
        Doubt("misused-totals", message, columns=(age,), remedies=remedies, acceptable=False)
    )
