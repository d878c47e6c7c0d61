"""Choosing the columns of a table of counts: cases or rates, population, and age bands."""

from dataclasses import dataclass

from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.columns import Picker

_PER = {
    1: "1",
    100: "100 (percent)",
    1000: "1,000",
    10_000: "10,000",
    100_000: "100,000",
    1_000_000: "1,000,000",
}


@dataclass(frozen=True)
class Counts:
    """`column` holds the cases, or the rates if `per` is set."""

    column: str
    population: str
    denominator: str
    per: int | None = None

    @property
    def cases(self) -> Data | Call:
        if self.per is None:
            return Data(self.column)
        return Call("cases_from_rates", Data(self.column), Data(self.population), per=self.per)

    def summed(self, pick: Picker, by: str | None) -> tuple[Call, ...]:
        """The step that sums rows of the same group, if any group repeats."""
        if not by or pick.profiles[by].unique:
            return ()
        hint = "For a total, such as a country's population, that is repeated on each of its rows."
        once = self.per is None and pick.controls.switch(
            "once", "Take each group's population once", help=hint
        )
        columns = [self.column, self.population]
        rates = None if self.per is None else {self.column: self.population}
        return (
            Call(
                "sum_groups",
                Data(),
                by=[by],
                columns=columns,
                once=[self.population] * once,
                averaged=rates,
                attribute="frame",
            ),
        )


def guess_layout(pick: Picker) -> str | None:
    """ "counts" or "rates" if the table looks grouped."""
    cases = pick.guess(roles.CASES)
    if cases and (pick.guess(roles.POPULATION) or not pick.profiles[cases].binary):
        return "counts"
    return "rates" if pick.guess(roles.POPULATION) and pick.guess(roles.RATE) else None


def choose_per(pick: Picker) -> int:
    label = "The rates are per"
    return pick.need(pick.controls.choice("per", label, _PER, None, placeholder="Choose"), label) or 1


def choose_counts(pick: Picker, *, rates: bool = False) -> Counts:
    column = pick.column("rate", "Rate", roles.RATE) if rates else pick.column("cases", "Cases", roles.CASES)
    per = choose_per(pick) if rates else None
    population = pick.column("population", "Population", roles.POPULATION)
    timed = population in roles.PERSON_TIME.candidates(pick.profiles)
    kinds = {"people": "People", "person-time": "Person-time"}
    hint = "People: each can be a case only once. Person-time: years or days at risk."
    denominator = pick.controls.choice(
        "denominator",
        "The population counts",
        kinds,
        "person-time" if timed else "people",
        style="buttons",
        help=hint,
    )
    return Counts(column, population, denominator, per)


def choose_bands(pick: Picker, *, ends_needed: bool = True) -> tuple[Data | Call, Data | Call | None, str]:
    """Each age band's start and its end, from numbers or from labels; and the column that names
    it.
    """
    start = pick.column(
        "age",
        "Age band, or where it starts",
        roles.AGE_START,
        help="Labels such as 15-19 and 85+, or numbers.",
    )
    if start and not pick.profiles[start].numeric:
        return (
            Call("parse_bands", Data(start), attribute="lower"),
            Call("parse_bands", Data(start), attribute="upper"),
            start,
        )
    hint = "The first age that is not in the band: 20 for ages 15 to 19. Blank for an open last band."
    choose = pick.column if ends_needed else pick.optional
    end = choose("age_to", "Where it ends", roles.AGE_TO, help=hint)
    if not end:
        return Data(start), None, start
    hint = "For ends in completed years, such as 19 for ages 15 to 19."
    inclusive = _ends_early(pick, start, end) and pick.controls.switch(
        "inclusive", "Add 1 to each end", help=hint
    )
    return Data(start), Data(end, plus=int(inclusive)), start


def _ends_early(pick: Picker, start: str, end: str) -> bool:
    """Whether some band ends one year before another starts, and none ends where another starts."""
    frame = pick.data.frame
    if not start or frame[end].dtype.kind not in "iuf":
        return False
    wide = frame[end] != frame[start]
    return bool((frame[end] + 1).isin(frame[start]).any() and not frame[end][wide].isin(frame[start]).any())
