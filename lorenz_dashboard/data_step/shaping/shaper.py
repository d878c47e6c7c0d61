"""A table on its way through the steps, and what comes out at the end."""

from collections.abc import Sequence
from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.forms.controls import Controls

MOST_LISTED = 2000


@dataclass(frozen=True)
class Shaped:
    """A table as the visitor has shaped it with `controls`. The first step that failed left its `problem`.

    `columns_read` are those that the steps depend on. `joined` is the second table, if one was joined.
    """

    data: Prepared
    controls: Controls
    columns_read: tuple[str, ...] = ()
    problem: lc.DataError | None = None
    joined: "Shaped | None" = None


class Shaper:
    """Applies one step after another. One that fails is passed over, so that later controls stay on the page.

    `suffix` ends the labels of a second table's controls, to tell them from the first's.
    """

    def __init__(self, data: Prepared, controls: Controls, suffix: str = "") -> None:
        self.data, self.controls, self.suffix = data, controls, suffix
        self.columns_read: list[str] = []
        self.problem: lc.DataError | None = None
        self.joined: Shaped | None = None

    @property
    def columns(self) -> list[str]:
        return list(self.data.frame)

    def apply(self, step: Step, reads: Sequence[str]) -> None:
        """Run a step. A question about a column that it `reads` is also one about the columns it makes."""
        self.columns_read += reads
        try:
            self.data = self.data.after(step, made_from=reads)
        except lc.DataError as error:
            self.fail(error)

    def fail(self, error: lc.DataError) -> None:
        """The page gives the first fault in full. This marks the step that it came from."""
        self.problem = self.problem or error
        self.controls.form.say("failed", "This step is not applied yet.")

    def count_levels(self, name: str) -> int:
        return self.data.remember(("levels", name), self.data.frame[name].nunique)

    def shaped(self) -> Shaped:
        return Shaped(self.data, self.controls, tuple(self.columns_read), self.problem, self.joined)
