"""Linearised variances for weighted, stratified and clustered samples."""

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows
from lorenz_core.results import DataError


class SurveyDesign:
    """Clusters (each row its own, if none are named) drawn with replacement within strata."""

    def __init__(self, rows: Rows) -> None:
        stratum = pd.factorize(rows["strata"])[0] if "strata" in rows else np.zeros(len(rows), dtype=np.intp)
        self._cluster = None
        self._stratum = stratum
        if "clusters" in rows:
            # Surveys number clusters afresh in each stratum.
            within = pd.factorize(rows["clusters"])[0]
            self._cluster, keys = pd.factorize(within * (stratum.max() + 1) + stratum)
            self._stratum = keys % (stratum.max() + 1)
        self._units = np.bincount(self._stratum)
        self.freedom = len(self._stratum) - len(self._units)
        if self.freedom < 1:
            raise DataError(
                "no stratum has two clusters or more, so sampling error cannot be estimated",
                "Check the strata and cluster columns, or leave them out.",
                column=rows.names.get("clusters", rows.names.get("strata")),
            )
        if lonely := int((self._units == 1).sum()):
            message = (
                f"{lonely} of the strata hold a single cluster. Each is compared with the overall mean, "
                "which tends to widen the intervals."
            )
            rows.note("single-cluster-strata", message, about=["strata", "clusters"])
        if self._cluster is not None and self.freedom < 8:
            message = f"The design has only {self.freedom} degrees of freedom, so the intervals are rough."
            rows.note("few-clusters", message, "warning", about=["strata", "clusters"])

    def variance(self, influence: Floats) -> tuple[float, float]:
        """The variance of a sum of weighted influence values, and its degrees of freedom.

        When a few units dominate, as with rare outcomes or uneven weights, the variance is itself
        uncertain, and Satterthwaite's rule lowers the degrees of freedom below the design's.
        """
        totals = influence if self._cluster is None else np.bincount(self._cluster, influence)
        units = self._units
        means = np.where(units > 1, np.bincount(self._stratum, totals) / units, 0)
        parts = (totals - means[self._stratum]) ** 2 * (units / np.maximum(units - 1, 1))[self._stratum]
        variance = float(parts.sum())
        if variance <= 1e-100:
            return 0.0, self.freedom
        unevenness = len(parts) * np.var(parts / variance)
        return variance, min(self.freedom, 2 / max(unevenness, 1e-300))
