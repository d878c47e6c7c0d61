"""What the planner's decision brief says."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.brief import Brief, Listing
from lorenz_dashboard.reports.formats import Format, count, limits, value_of, whole_percent

from . import practice
from .money import money
from .scenarios import ChosenLines, setting_words
from .sentences import untouched_settings
from .tables import why_passed_over


def _cell(estimate: lc.Estimate, style: Format) -> str:
    shown = limits(estimate, style) if estimate.low != estimate.high else ""
    return f"{value_of(estimate, style)}\n{shown}".replace(" ", "\N{NO-BREAK SPACE}")


def _plus(text: str) -> str:
    return text if text.startswith("−") or text.partition("\n")[0] == "0" else f"+{text}"


def newly_in_and_out(
    result: lc.Screening, chosen: ChosenLines, marked: str, subgroups: str | None
) -> Iterator[str]:
    """What the option on the curve changes from current practice, and for which groups most."""
    if chosen.practice in ("", marked):
        return
    change = practice.comparison(result, chosen, chosen.line)
    parts = [f'"{marked}" would replace current practice.', practice.moves_sentence(change, chosen.programme)]
    if practice.can_be_matched(chosen, chosen.line):
        parts.append(practice.matched_sentence(change, chosen.programme))
    for by, table in practice.moves(change, chosen.programme, subgroups).items():
        largest = [
            f'newly {way} is "{table["group"][people.idxmax()]}" ({count(people.max())} people)'
            for way in ("in", "out")
            if (people := table[f"people_{way}"]).max() >= 0.5
        ]
        if largest:
            parts.append(f"By {by}, the largest group {', and the largest '.join(largest)}.")
    yield " ".join(parts)


@dataclass(frozen=True, eq=False)
class Decision:
    """The options by name, with each one's rule in words.

    `marked` is the option on the curve, and `baseline` the one that the others are set against.
    """

    programme: lc.Programme
    points: Mapping[str, lc.ScreeningPoint]
    rules: Mapping[str, str]
    marked: str
    baseline: str
    currency: str
    interval: str
    subgroups: str | None

    def brief(self, moves: Sequence[str]) -> Brief:
        """`moves` say who is newly in and newly out."""
        untouched = ", ".join(untouched_settings(self.programme))
        return Brief(
            title="Screening: whom to invite",
            marked=self.marked,
            verdict=self._verdict(),
            options=self._options(),
            gains=[self._gains(), *moves],
            changes=list(self._changes()),
            made_up=untouched
            and f"These settings are made up, so replace them with your own before you decide: {untouched}.",
        )

    @cached_property
    def _compared(self) -> pd.DataFrame:
        return self.programme.compare(self.points)

    @cached_property
    def _switches(self) -> pd.DataFrame:
        return self.programme.switching_values(self.points)

    def _worth(self, row: pd.Series) -> str:
        amount = money(self.currency)
        if row["best_to"] == float("inf"):
            return f"{amount(row['best_from'])} or more" if row["best_from"] else "any amount"
        if not row["best_from"]:
            return f"less than {amount(row['best_to'])}"
        return f"{amount(row['best_from'])} to {amount(row['best_to'])}"

    def _verdict(self) -> str:
        for _, row in self._switches[self._switches["scenario"] == self.marked].iterrows():
            return (
                f'Of these options, "{self.marked}" is the best if finding one case is worth'
                f" {self._worth(row)}."
            )
        row = self._compared.set_index("scenario", drop=False).loc[self.marked]
        if reason := why_passed_over(row, self._compared):
            return f'On cost and cases alone, "{self.marked}" is passed over: {reason}.'
        return f'On cost and cases alone, "{self.marked}" does no better than another option.'

    def _options(self) -> Listing:
        amount, rows = money(self.currency), []
        for _, row in self._compared.iterrows():
            name, step = row["scenario"], row["frontier_cost_per_case"]
            found = self.programme.yields(self.points[name])
            extra = "–" if pd.isna(step) else amount(step)
            if reason := why_passed_over(row, self._compared):
                extra = f"Passed over\n{reason}"
            rule = "" if self.rules[name].lower() == name.lower() else self.rules[name]
            rows.append(
                [
                    f"{name}\n{rule}",
                    count(found.invited.value),
                    _cell(found.found, count),
                    count(found.missed.value),
                    count(found.false_alarms.value),
                    value_of(found.cost, amount),
                    extra,
                ]
            )
        headings = ["Option", "Invited", "Cases found", "Missed", "False alarms", "Cost", "Per extra case"]
        caption = (
            f"In {count(self.programme.population)} people, cheapest first. An option is passed over if"
            " another is better value. The cost per extra case compares each remaining option with the next"
            " cheaper one."
        )
        if self._compared["found_low"].notna().any():
            caption += f" A range under a figure is its {self.interval}."
        return Listing(headings, rows, caption)

    def _gains(self) -> Listing:
        base, rows = self.points[self.baseline], []
        alarms = self._compared.set_index("scenario")["false_alarms"]
        for name in self._compared["scenario"]:
            point = self.points[name]
            if not point.share.value and name != self.baseline:
                continue
            gain = self.programme.gain(point, over=base)
            changes = [
                _plus(count(gain.invited)),
                _plus(_cell(gain.found, count)),
                _plus(count(alarms[name] - alarms[self.baseline])),
            ]
            rows.append([name, *(["–"] * 3 if name == self.baseline else changes), *self._served(point)])
        headings = ["Option", "People invited", "Cases found", "False alarms"]
        caption = f'Each change is measured from "{self.baseline}", at the estimated prevalence.'
        if self._compared["found_low"].notna().any():
            caption += " Where a range includes 0, the difference could be chance."
        if base.subgroups() is None:
            return Listing(headings, rows, f"{caption} Fairness between subgroups has not been checked.")
        caption += f" The last two columns give the share of a subgroup's cases reached, by {self.subgroups}."
        return Listing([*headings, "Served best", "Served worst"], rows, caption)

    @staticmethod
    def _served(point: lc.ScreeningPoint) -> list[str]:
        if (table := point.subgroups()) is None:
            return []
        reached = table["capture"]
        if not reached.max() - reached.min() > 1e-9:
            return ["–", "–"]
        ends = (table.loc[place] for place in (reached.idxmax(), reached.idxmin()))
        return [f"{end['group']}: {whole_percent(end['capture'])}" for end in ends]

    def _changes(self) -> Iterator[Listing | str]:
        amount, rows = money(self.currency), []
        for _, row in self._switches.iterrows():
            moves = ["–", "–"]
            if pd.notna(row["moved_most_by"]):
                span = f"{amount(row['from_low'])} to {amount(row['from_high'])}"
                moves = [span, setting_words(row["moved_most_by"])]
            rows.append([row["scenario"], self._worth(row), *moves])
        yield Listing(
            ["Best option", "If finding a case is worth", "That range could start at", "Depends most on"],
            rows,
            "To see how far each range could move, prevalence, uptake and each cost were lowered and raised"
            " by a quarter, one at a time.",
        )
        reordering = dict.fromkeys(name for names in self._switches["displaced_by"] for name in names)
        if reordering:
            settings = " or ".join(map(setting_words, reordering))
            yield f"Such a change in {settings} would alter which options are worth considering."
        else:
            yield (
                "None of those changes takes an option off this list or alters its order. They move only the"
                " values at which the choice switches."
            )
        if self._compared["found_low"].notna().any():
            yield (
                "These values do not allow for chance in the data, which could change the order of close"
                " options."
            )
