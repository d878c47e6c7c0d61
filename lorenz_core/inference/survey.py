"""Linearised variances for weighted, stratified and clustered samples."""

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows
from lorenz_core.results import DataError


class SurveyDesign:
    """Units drawn with replacement within strata. A unit is a cluster or, if none are named, a person.

    `rows` are those analysed, and may have "counts". `whole` holds the design's columns for every row that
    was sampled: its units outside the analysis add totals of zero, as in R's `subset(design)`.
    `block` numbers each row's cluster, or its stratum where there are no clusters.
    """

    def __init__(self, rows: Rows, whole: pd.DataFrame | None = None) -> None:
        used = pd.DataFrame(
            {role: rows.series(role).array for role in ("strata", "clusters") if role in rows}
        )
        self._copies = rows["counts"] if "counts" in rows else np.ones(len(rows))
        if whole is None:
            whole = used.reindex(range(len(rows))).assign(counts=self._copies)
        stratum, sampled = np.zeros(len(rows), dtype=np.intp), np.zeros(len(whole), dtype=np.intp)
        if "strata" in rows:
            codes = pd.factorize(pd.concat([whole["strata"], used["strata"]]))[0]
            sampled, stratum = codes[: len(whole)], codes[len(whole) :]
        strata = max(stratum.max(), sampled.max(initial=0)) + 1

        self.clustered = "clusters" in rows
        self.block, self._stratum = stratum, stratum
        if self.clustered:
            self.block, self._stratum = _number_clusters(used["clusters"], stratum, strata)
            self._copies = np.ones(len(self._stratum))
            self._units = np.bincount(
                _number_clusters(whole["clusters"], sampled, strata)[1], minlength=strata
            )
        else:
            self._units = np.bincount(sampled, whole.get("counts"), minlength=strata)
        self.blocks = len(self._stratum) if self.clustered else int(strata)
        self._unused = self._units - np.bincount(self._stratum, self._copies, minlength=strata)
        if self._unused.min() < 0:
            remedy = "Give the whole survey that these rows were taken from."
            raise DataError("some rows are not part of the table that they were sampled from", remedy)
        self._factor = self._units / np.maximum(self._units - 1, 1)
        self.freedom = int(self._units.sum()) - int(strata)
        self._check(rows)

    def _check(self, rows: Rows) -> None:
        about = ["strata", "clusters"]
        if self.freedom < 1:
            raise DataError(
                "no stratum has two clusters or more, so no interval can be worked out",
                "Check the strata and cluster columns, or leave them out.",
                column=rows.names.get("clusters", rows.names.get("strata")),
            )
        if lonely := int(((self._units == 1) & (self._unused == 0)).sum()):
            message = (
                f"{lonely} of the strata hold a single cluster. Each of those clusters is compared with the"
                " overall average, which tends to widen the intervals."
            )
            rows.note("single-cluster-strata", message, about=about)
        if not self.clustered:
            return
        if self.freedom < 8:
            message = (
                f"The survey has few clusters for its number of strata (only {self.freedom} degrees of"
                " freedom), so the intervals are rough."
            )
            rows.note("few-clusters", message, "warning", about=about)
        elif self.blocks < 8:
            message = (
                f"These rows come from only {self.blocks} of the clusters, so the intervals may be too"
                " narrow."
            )
            rows.note("few-clusters", message, "warning", about=about)
        if self._unused.any():
            message = (
                f"These rows come from {self.blocks:,} of the survey's {self._units.sum():,} clusters. The"
                " intervals take all of the survey's clusters into account."
            )
            rows.note("whole-design", message, about=about)

    def variance(self, influence: Floats) -> tuple[float, float]:
        """The variance of a sum of weighted influence values, one a row, and its degrees of freedom."""
        return self.of_totals(np.bincount(self.block, influence) if self.clustered else influence)

    def of_totals(self, totals: Floats) -> tuple[float, float]:
        """As `variance`, from the total of each cluster (of each row, where there are no clusters).

        When a few units dominate, as with rare outcomes or uneven weights, the variance is itself
        uncertain, and Satterthwaite's rule lowers the degrees of freedom below the design's.
        """
        means = self._means(np.bincount(self._stratum, totals, minlength=len(self._units)))
        parts = (totals / self._copies - means[self._stratum]) ** 2 * self._factor[self._stratum]
        unused = means**2 * self._factor
        variance = float(self._copies @ parts + self._unused @ unused)
        if variance <= 1e-100:
            return 0.0, self.freedom
        even = 1 / self._units.sum()
        unevenness = self._copies @ (parts / variance - even) ** 2
        unevenness += self._unused @ (unused / variance - even) ** 2
        return variance, min(self.freedom, 2 / max(unevenness, 1e-300))

    def of_strata(self, totals: Floats, squares: Floats) -> tuple[float, float]:
        """The variance without clusters, from each stratum's sum of people's values and of their squares."""
        variance = float(self._factor @ (squares - totals * self._means(totals)))
        return max(variance, 0.0), self.freedom

    def _means(self, totals: Floats) -> Floats:
        return np.where(self._units > 1, totals / np.maximum(self._units, 1), 0)


def _number_clusters(clusters: pd.Series, stratum: Floats, strata: int) -> tuple[Floats, Floats]:
    """Each row's cluster, and each cluster's stratum. Surveys name clusters afresh in each stratum."""
    cluster, keys = pd.factorize(pd.factorize(clusters)[0] * strata + stratum)
    return cluster, keys % strata
