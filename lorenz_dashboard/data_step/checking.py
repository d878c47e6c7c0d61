"""Whether a reading may be drawn, or must first be checked with the table's owner."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_core.proposal.keys import PREFIX
from lorenz_core.proposal.reading import Reading
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.visit.source import Source

IN_SIDE_PANEL = ("explored", "extra")


@dataclass(frozen=True)
class Check:
    """The standing of one page's reading of one file."""

    reading: Reading
    controls: Controls
    source: Source

    @property
    def _file(self) -> tuple[str, str]:
        return self.controls.scope, self.source.digest

    @property
    def is_trusted(self) -> bool:
        """An example and a saved analysis draw at once, with any doubt as a warning."""
        return self.source.is_example or self._file in self.controls.visit.trusted

    @property
    def _is_confirmed(self) -> bool:
        return self.controls.scope in self.controls.visit.confirmed

    @property
    def is_open(self) -> bool:
        return self._file in self.controls.visit.checking

    @property
    def is_needed(self) -> bool:
        reading = self.reading
        if reading.problem or not all(map(self._arose_in_exploring, reading.questions)):
            return True
        if reading.doubts and not self.is_trusted:
            return True
        return not (self.is_trusted or self._is_confirmed or reading.is_sure)

    def _arose_in_exploring(self, question: lc.Doubt) -> bool:
        """Someone who empties the list of predictors, to pick others, stays in the side panel."""
        choice = self.reading.choices.get(question.code)
        is_theirs = self._is_confirmed or question.code in self.controls.values
        return choice is not None and choice.place in IN_SIDE_PANEL and is_theirs

    def open(self) -> None:
        """The screen then stays until it is confirmed, even once nothing is in doubt."""
        self.controls.visit.checking.add(self._file)

    def confirm(self) -> None:
        """What was agreed becomes settings, so that no later change of filter can move a guess unseen."""
        visit = self.controls.visit
        visit.checking.discard(self._file)
        visit.trusted.discard(self._file)
        if not self.source.is_example:
            visit.confirmed.add(self.controls.scope)
            choices = self.reading.choices.values()
            self.controls.update({choice.name: choice.value for choice in choices if _is_kept(choice)})


def _is_kept(choice: lc.Choice) -> bool:
    """Orders, categories and what is done about keys follow from the columns, and go on following them."""
    if not choice.value or choice.place not in ("main", "explored") or choice.name.startswith(PREFIX):
        return False
    return choice.kind in ("column", "columns") or (choice.kind == "option" and choice.place == "main")
