"""What the tests of doubts share: a proposal whose remedies can be followed, and an index by hand."""

import numpy as np
import pandas as pd

import lorenz_core as lc
from tests.helpers import ROOT


def case_file(name):
    return lc.read_table(ROOT / "tests" / "cases" / f"{name}.csv")


class Checked:
    """A proposal, with the table and the settings that made it."""

    def __init__(self, table, method, given=None, **more):
        self.table, self.method, self.given = table, method, {**(given or {}), **more}
        self.proposal = lc.propose(table, method, given=self.given)
        self.frame, self.columns, self.facts = self.proposal.frame, self.proposal.columns, self.proposal.facts
        self.codes = [doubt.code for doubt in self.proposal.doubts]
        self.warnings = {note.code for note in self.proposal.notes if note.severity == "warning"}

    def doubt(self, code):
        assert self.codes.count(code) == 1, self.proposal.doubts
        return self.proposal.doubts[self.codes.index(code)]

    def mended(self, code, remedy=0, *, without=()):
        """`without` names the decisions about keys that the remedy leaves no place for."""
        kept = {name: value for name, value in self.given.items() if name not in without}
        return Checked(self.table, self.method, kept | dict(self.doubt(code).remedies[remedy].given))

    def accepted(self, code):
        return Checked(self.table, self.method, self.given | self.doubt(code).acceptance)

    def gini(self):
        """Of the groups that the proposal names."""
        cases, people = self.columns["cases"], self.columns["population"]
        sums = self.frame.groupby(self.columns["group"])[[cases, people]].sum()
        return index(sums[cases], sums[people], sums[cases] / sums[people])

    def gini_b(self):
        outcome, predictors = self.columns["outcome"], self.columns["predictors"]
        return lc.case_control(
            self.frame, outcome=outcome, predictors=predictors, resamples=0
        ).method_b.gini.value


def index(cases, people, rank):
    """The concentration index, by mid-ranks. Ranked by the rate, it is the Gini index."""
    sums = pd.DataFrame({"cases": cases, "people": people}).groupby(np.asarray(rank)).sum()
    share = sums.people / sums.people.sum()
    return float(2 * (sums.cases * (share.cumsum() - share / 2)).sum() / sums.cases.sum() - 1)
