"""The steps by which a table's keys are settled, each recorded as a decision."""

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import pick, row_numbers, to_numbers
from lorenz_core.results import Note, first_few, name_rows
from lorenz_core.tables.shaping.step import counted
from lorenz_core.tables.table import Decision, no_such_option
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import BLANK

from .across import (
    Roles,
    latest_full_period,
    levels_to_offer,
    may_be_summed,
    reason_not_to_sum,
    running_totals,
)
from .describe import Structure, describe_table
from .keys import cells, constant_within, follows_from
from .nesting import nested_levels
from .options import (
    ADJUST,
    ALL,
    AVERAGE,
    BOTH,
    EVERY_ROW,
    KEEP,
    LEAVE_OUT,
    ONCE,
    ONLY,
    PARTS,
    SUM,
    WHOLES,
    check_unused_choices,
    no_such_decision,
)
from .parents import Parents
from .profile import TIME_KINDS, ColumnProfile

_MOST_OFFERED = 5000  # levels; a longer list would slow a page
_EXCESS_WORTH_SAYING = 0.01  # a smaller share of a total may come from rounding its rows


def _question_about(parents: Parents, name: str) -> str | None:
    if parents.certain:
        return None
    listed = first_few(parents.doubtful, 3, quote=True)
    what, them = (
        ("totals or larger groups", "them") if parents.doubtful[1:] else ("a total or a larger group", "it")
    )
    return f'In "{name}", {listed} may be {what}: {parents.sign}. Leave {them} out?'


class _OpenQuestion(Exception):
    """Nothing further is to be settled until this is answered."""


class Settler:
    """Settles one thing at a time. Leaving rows out can change what the keys are, so it then looks again."""

    def __init__(
        self,
        frame: pd.DataFrame,
        structure: Structure | None,
        roles: Roles,
        choices: Mapping[str, str],
        *,
        lenient: bool,
        stops_to_ask: bool,
    ) -> None:
        for name in (*roles.groups, *roles.also):
            pick(frame, name)
        figures = [name for name in (*roles.measures, roles.population) if name]
        numbers = {name: to_numbers(pick(frame, name), name) for name in figures}
        text = {name: column for name, column in numbers.items() if frame[name].dtype.kind not in "iuf"}
        self.frame = frame.assign(**text).set_axis(pd.Index(row_numbers(frame), name="row"))
        self.structure = describe_table(self.frame) if structure is None or text else structure
        self.original = self.structure
        self.roles, self.choices = roles, choices
        self.lenient, self.stops_to_ask = lenient, stops_to_ask
        self.decisions: dict[str, Decision] = {}
        self.summed: list[str] = []
        self.sentences: list[str] = []
        self.notes: list[Note] = []

    @property
    def summary(self) -> str:
        return " ".join([self.original.row, *self.sentences])

    @property
    def _has_open_question(self) -> bool:
        return any(decision.question for decision in self.decisions.values())

    def settle(self) -> None:
        if self.structure.keys:
            with contextlib.suppress(_OpenQuestion):
                self._settle_each_key()
        if not self.lenient:
            self._refuse_unused_choices()

    def _refuse_unused_choices(self) -> None:
        check_unused_choices(self.choices, self.decisions, self.original, self.roles)
        if self._has_open_question:
            return
        for key, option in self.choices.items():
            if key not in self.decisions and option.startswith(ONLY):
                kept = self.structure.columns[key.partition(":")[2]]._labels
                if kept != [option.removeprefix(ONLY)]:  # other levels would be used without a word
                    raise no_such_decision(key, self.decisions)

    def _settle_each_key(self) -> None:
        self._leave_out_rows_in_no_group()
        while self._choose_a_tier() or self._leave_out_parents() or self._hold_a_key():
            pass
        self.notes += [note for note in self.structure.notes if note.code == "repeated-keys"]
        summed = self.summed = [key.name for key in self._keys() if not self._names_groups(key)]
        self._say_what_is_summed(summed)
        for key in self._keys():  # a time that a regression needs is still pooled by the curve
            if key.kind in TIME_KINDS and key.name in summed and f"across:{key.name}" not in self.decisions:
                self._warn_of_period(key, SUM)
        self._warn_of_running_totals()
        if self.roles.population:
            self._count_population_once(self.roles.population, summed)
        elif summed and self.roles.values:
            self._merge(self.roles.groups)

    def _say_what_is_summed(self, summed: Sequence[str]) -> None:
        adjusted = self.roles.adjust_for or ()
        if adjusted:
            self.sentences.append(
                f"Groups are compared after allowing for {first_few(adjusted, 8, quote=True)}."
            )
        if pooled := [name for name in summed if name not in adjusted]:
            verb = "averaged" if self.roles.values and self.roles.population else "added up"
            self.sentences.append(f"Rows are {verb} across {first_few(pooled, 8, quote=True)}.")

    def _warn_of_running_totals(self) -> None:
        for key in self._keys():
            for name in running_totals(key, self.structure, self.roles):
                message = (
                    f'"{name}" hardly ever falls from one "{key.name}" to the next, so it looks like a'
                    " running total. If it is, each case is counted many times over and the result is wrong:"
                    " use a column of new cases."
                )
                self.notes.append(Note("running-total", message, "warning", (name, key.name)))

    def _keys(self) -> Iterator[ColumnProfile]:
        return (self.structure.columns[name] for name in self.structure.keys)

    def _names_groups(self, key: ColumnProfile) -> bool:
        """Whether each of the method's groups has just one level of the key."""
        codes = (self.structure.columns[name]._codes for name in self.roles.groups)
        return constant_within(cells(codes, len(self.frame))[0], key._codes)

    def _is_needed(self, key: ColumnProfile) -> bool:
        """Whether a column in use follows from the key, as a region does from its districts."""
        used = [self.structure.columns[name] for name in (*self.roles.groups, *self.roles.also)]
        return any(column.kind != "constant" and follows_from(column, key) for column in used)

    def _decide(
        self, key: str, label: str, options: Sequence[str], column: str, question: str | None = None
    ) -> str:
        """The chosen option, or else the first. Until one is chosen, a `question` stays open."""
        value = self.choices.get(key)
        if value in options:
            question = None
        elif value is not None and not (self.lenient or self._has_open_question):
            raise no_such_option(key, value, options)
        else:
            value = "" if question and self.stops_to_ask else options[0]
        self.decisions[key] = Decision(key, label, str(value), tuple(options), column, question)
        if not value:
            raise _OpenQuestion
        return value

    def _keep(self, column: ColumnProfile, levels: Sequence[str], *, leave_out: bool = False) -> None:
        listed = np.isin(column._labels, levels)[column._codes]
        self.frame = self.frame[listed != leave_out]
        self.structure = describe_table(self.frame)

    def _leave_out_rows_in_no_group(self) -> None:
        """An export may hold several breakdowns, each with blanks in the others' columns."""
        for name in self.roles.groups:
            blank = self.frame[name].isna()
            if blank.any() and not blank.all():
                where = name_rows(self.frame.index[blank])
                message = (
                    f'{counted(blank.sum(), "row")} with no "{name}" {"was" if blank.sum() == 1 else "were"}'
                    f" left out ({where})."
                )
                self.notes.append(Note("missing", message, columns=(name,)))
                self._keep(self.structure.columns[name], [BLANK], leave_out=True)

    def _choose_a_tier(self) -> bool:
        for key, tiers in self.structure.tiers.items():
            if f"tier:{tiers.column}" in self.decisions or tiers.column in self.roles.groups:
                continue
            question = (
                f'Each "{tiers.column}" seems to cover the same people, so using them all would count people'
                f' twice. Which "{key}" rows do you want?'
            )
            # The finest tier is for comparing its levels. Otherwise the fewest rows will do.
            finest_first = tiers.certain or self._is_needed(self.structure.columns[key])
            options = [*(ONLY + level for level in tiers.levels[:: 1 if finest_first else -1]), ALL]
            choice = self._decide(
                f"tier:{tiers.column}", tiers.column, options, key, None if tiers.certain else question
            )
            if choice != ALL:
                self._hold(self.structure.columns[tiers.column], choice)
                return True
        return False

    def _leave_out_parents(self) -> bool:
        for name, parents in self.structure.parents.items():
            key = self.structure.columns[name]
            total_can_stand_in = (
                parents.total and parents.certain and not self._is_needed(key) and not self._names_groups(key)
            )
            if f"parents:{name}" in self.decisions or (
                total_can_stand_in and f"across:{name}" not in self.decisions
            ):
                continue
            listed = first_few(parents.levels, 3, quote=True)
            options = (KEEP, LEAVE_OUT) if parents.slight else (LEAVE_OUT, KEEP)
            label = f"Totals and larger groups in {name}"
            choice = self._decide(f"parents:{name}", label, options, name, _question_about(parents, name))
            if choice == KEEP:
                self.sentences.append(f'"{name}" still includes {listed}.')
                continue
            self.sentences.append(f"Left out as totals or larger groups: {listed}.")
            if parents.more_unseen:
                message = (
                    f'The other rows of "{name}" add up to more than "{parents.total}", so some of them must'
                    " include others, and people are counted twice. Use the row filter to keep one kind of"
                    " row, such as only the districts."
                )
                self.notes.append(Note("unseen-parents", message, "warning", (name,)))
            elif parents.excess > _EXCESS_WORTH_SAYING:
                message = (
                    f'About {parents.excess:.0%} of "{parents.total}" is not covered by the other rows of'
                    f' "{name}".'
                )
                self.notes.append(Note("total-exceeds-rows", message, "warning", (name,)))
            self._keep(key, [*parents.levels, *self._counted_twice(name, parents)], leave_out=True)
            return True
        return False

    def _counted_twice(self, name: str, parents: Parents) -> list[str]:
        """The levels to leave out where a country is listed beside its own parts."""
        if not parents.divided:
            return []
        whole, own_parts = parents.divided[0]
        more = f" The same goes for {len(parents.divided) - 1} more." if parents.divided[1:] else ""
        question = (
            f'In "{name}", "{whole}" is the sum of {first_few(own_parts, quote=True)}, so the same people are'
            f" listed twice.{more} Which do you want to keep?"
        )
        label = f"Places in {name} that are also listed in parts"
        choice = self._decide(f"parts:{name}", label, (WHOLES, PARTS, BOTH), name, question)
        levels = {
            WHOLES: [part for _, parts in parents.divided for part in parts],
            PARTS: [whole for whole, _ in parents.divided],
            BOTH: [],
        }[choice]
        if levels:
            self.sentences.append(f"Left out as listed twice: {first_few(levels, quote=True)}.")
        return levels

    def _hold_a_key(self) -> bool:
        for key in sorted(self._keys(), key=lambda key: key.name not in self.structure.parents):
            if f"across:{key.name}" in self.decisions:
                continue
            options, question = self._options_across(key)
            if not options:
                continue
            choice = self._decide(f"across:{key.name}", key.name, options, key.name, question)
            if key.kind in TIME_KINDS and self.choices.get(f"across:{key.name}") != choice:
                self._warn_of_period(key, choice)
            if choice.startswith(ONLY):
                self._hold(key, choice)
            return True
        return False

    def _warn_of_period(self, key: ColumnProfile, choice: str) -> None:
        """Which period a finding is about is easily taken for granted, so a default is never quiet."""
        parents = self.structure.parents.get(key.name)
        levels = [level for level in levels_to_offer(key) if not parents or level not in parents.levels]
        levels = [level for level in levels if level != BLANK] or levels
        span = f'{len(levels):,} periods in "{key.name}", {levels[-1]} to {levels[0]}'
        if choice.removeprefix(ONLY) in levels:
            message = f"This result is for {choice.removeprefix(ONLY)} only. The table has {span}."
        elif choice not in (ALL, ADJUST) and re.search(r"\d{4}", levels[0]):  # not the months of one year
            message = f"This result combines {span}."
        else:
            return
        self.notes.append(Note("period", message, "warning", (key.name,)))

    def _options_across(self, key: ColumnProfile) -> tuple[list[str], str | None]:
        """What can be done about a key, likeliest first, and the question if the values leave it open."""
        each = [ONLY + level for level in levels_to_offer(key)[:_MOST_OFFERED]]
        if self._names_groups(key):
            return ([ALL, *each] if key.kind == "year" and len(self.structure.keys) > 1 else []), None
        adjusted = key.name in (self.roles.adjust_for or ())
        if self._is_needed(key) and not (self.roles.values or adjusted):
            return [], None
        parents = self.structure.parents.get(key.name)
        reason = reason_not_to_sum(key, self.structure, self.roles) or self._nesting_in(key)
        together = [SUM] if not reason or may_be_summed(key, self.structure, self.roles) else []
        if self.roles.values and not together and self._divides_the_population(key):
            together = [AVERAGE]
        if adjusted or (self.roles.adjust_for is not None and self._divides_the_population(key)):
            together.append(ADJUST)
        question = None
        if adjusted and not reason:
            first = ADJUST
        elif parents and parents.total and parents.certain and not adjusted:
            first = ONLY + parents.total
        elif not reason:
            first = SUM
        elif key.kind in TIME_KINDS and self.roles.measures:
            first = ONLY + latest_full_period(key, self.structure.columns[self.roles.measures[0]])
            running = running_totals(key, self.structure, self.roles)
            if running and not any(running.values()):
                question = (
                    f'"{next(iter(running))}" hardly ever falls from one "{key.name}" to the next, so it may'
                    " be a running total. Adding it up would then count each case many times. Use only the"
                    " latest?"
                )
        else:
            return [*each, *together], f'The values of "{key.name}" {reason}. Which one do you want?'
        return list(dict.fromkeys([first, *together, *each])), question

    def _nesting_in(self, key: ColumnProfile) -> str | None:
        """It shows in the small counts of the whole table, which may not be among the rows that are left."""
        if not self.roles.counts or key.name not in self.original.keys:
            return None
        pair = nested_levels(self.original, key.name, self.roles.counts[0], self.roles.population)
        if not pair:
            return None
        return f'seem to overlap: "{pair[1]}" never has more cases than "{pair[0]}", and may be part of it'

    def _divides_the_population(self, key: ColumnProfile) -> bool:
        """Whether each of the key's levels has a population of its own."""
        if not self.roles.population or key._named(headings.INDICATOR):
            return False
        return key.name in self.structure.depends_on.get(self.roles.population, self.structure.keys)

    def _hold(self, column: ColumnProfile, choice: str) -> None:
        level = choice.removeprefix(ONLY)
        self.sentences.append(f'Only rows where "{column.name}" is {level} are used.')
        self._keep(column, [level])

    def _count_population_once(self, population: str, summed: Sequence[str]) -> None:
        varies_with = self.structure.depends_on.get(population, self.structure.keys)
        for key in self._keys():
            if key.name not in (*varies_with, *summed) and key.ages:
                message = (
                    f'"{population}" is the same for every "{key.name}", so it is not the population of each'
                    " age band."
                )
                self.notes.append(Note("shared-population", message, "warning", (population, key.name)))
        if all(name in varies_with for name in summed):
            return
        if (
            self._decide(f"population:{population}", f"Count {population}", (ONCE, EVERY_ROW), population)
            == ONCE
        ):
            per = first_few(varies_with, 8, quote=True)
            self.sentences.append(f'"{population}" is counted once for each {per}.')
            self._merge([*varies_with, *self.roles.groups, *self.roles.also])
        else:
            self.sentences.append(f'"{population}" is counted on every row, though it repeats.')

    def _merge(self, by: Sequence[str]) -> None:
        """One row for each combination of `by`, with the measures summed and whatever else is constant."""
        columns = self.structure.columns
        cell = cells((columns[name]._codes for name in by), len(self.frame))[0]
        grouped = self.frame.groupby(cell, sort=False)
        merged = {}
        for name in self.frame:
            column = columns[str(name)]
            if name in self.roles.measures:
                merged[name] = grouped[name].sum(min_count=1).astype(float)
                blank = self.frame[name].isna() & (grouped[name].transform("count") > 0)
                if blank.any():
                    message = (
                        f'"{name}" is blank in {name_rows(self.frame.index[blank])}, which counts as 0 in'
                        " its group's total. That total may be too low."
                    )
                    self.notes.append(Note("blank-in-sum", message, "warning", (name,)))
            elif constant_within(cell, column._numbers if column.numeric else column._codes):
                merged[name] = grouped[name].first()
        self.frame = pd.DataFrame(merged).set_axis(self.frame.index[grouped.cumcount() == 0])
