"""Design matrices from named columns. Names stay text: no formula is ever parsed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, as_names, label_text, pick
from lorenz_core.results import DataError, first_few
from lorenz_core.tables.order import order_labels

MOST_LEVELS = 100
MOST_TERMS = 250
_MOST_CELLS = 150_000_000


@dataclass(frozen=True)
class Term:
    """One column of a design matrix: a number, or one level of a category against its reference."""

    predictor: str
    level: str | None = None
    reference: str | None = None


@dataclass(frozen=True, eq=False)
class Design:
    """The predictors as numbers, without an intercept."""

    matrix: Floats
    terms: tuple[Term, ...]

    def only(self, predictors: Collection[str]) -> "Design":
        """The design with just these predictors' terms."""
        keep = [i for i, term in enumerate(self.terms) if term.predictor in predictors]
        return Design(self.matrix[:, keep], tuple(self.terms[i] for i in keep))


def role(predictor: str) -> str:
    """A predictor's key among the Rows, which cannot clash with "outcome" and the like."""
    return f"predictor {predictor}"


def predictor_columns(
    data: pd.DataFrame, predictors: Sequence[str], categorical: Collection[str], *, taken: Collection[object]
) -> tuple[dict[str, Column], dict[str, Column]]:
    """The numeric and the categorical predictors, by role, ready for Rows."""
    numbers, categories = {}, {}
    declared = as_names(categorical)
    for name in declared:
        pick(data, name)
    for name in predictors:
        column = pick(data, name)
        if name in taken:
            raise DataError(
                "it is chosen both as a predictor and for another role",
                "Choose it for only one of them.",
                column=name,
            )
        if name in declared or is_category(column):
            categories[role(name)] = column
        else:
            numbers[role(name)] = column
    return numbers, categories


def is_category(column: pd.Series) -> bool:
    """Text is a category, unless it is numbers with a stray word: those are refused as numbers, by row."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return True
    if column.dtype.kind in "biufmM":
        return False
    counts = column.value_counts()
    numeric = pd.to_numeric(counts.index.to_series(), errors="coerce").notna().to_numpy()
    return bool(counts[numeric].sum() < 0.8 * counts.sum() or numeric.sum() <= (~numeric).sum())


def levels_of(column: pd.Series) -> list[object]:
    """A category's levels in their natural order; by alphabet where there is none, never by row order."""
    if (count := column.nunique()) > MOST_LEVELS:
        raise DataError(
            f"it has {count:,} different values, too many for a category (at most {MOST_LEVELS})",
            "If it is an identifier, leave it out; otherwise merge its values into fewer groups.",
            column=str(column.name),
        )
    ordering = order_labels(column)
    levels = sorted(ordering.levels, key=str) if ordering.basis == "appearance" else ordering.levels
    present = set(column.unique())
    return [level for level in (*levels, *ordering.unplaced) if level in present]


def build_design(
    rows: Rows, predictors: Sequence[str], references: Mapping[str, object] | None = None
) -> Design:
    """A column for each numeric predictor, and one for each level of a category but its reference."""
    levels = {n: levels_of(rows.series(role(n))) for n in predictors if isinstance(rows[role(n)], pd.Series)}
    if unknown := [name for name in references or {} if name not in levels]:
        raise DataError(
            f"{first_few(unknown, quote=True)} has a reference level, but is not a categorical predictor",
            "Check the name.",
        )
    width = len(predictors) + sum(len(found) - 2 for found in levels.values())
    if width > MOST_TERMS or width * len(rows) > _MOST_CELLS:
        raise DataError(
            f"the model would have {width:,} terms on {len(rows):,} rows, which is too large",
            "Choose fewer predictors, or merge some of their categories.",
        )
    columns, terms = [], []
    for name in predictors:
        values = rows[role(name)]
        constant = len(levels[name]) < 2 if name in levels else values.min() == values.max()
        if constant:
            raise DataError("every row has the same value", "Leave this predictor out.", column=name)
        if name not in levels:
            columns.append(values)
            terms.append(Term(name))
            continue
        texts = [label_text(level) for level in levels[name]]
        reference = label_text((references or {}).get(name, texts[0]))
        if reference not in texts:
            remedy = f"Choose a reference from {first_few(texts, 8, quote=True)}."
            raise DataError(f'no usable row has the level "{reference}"', remedy, column=name)
        for level, text in zip(levels[name], texts, strict=True):
            if text != reference:
                columns.append((values == level).to_numpy(dtype=float))
                terms.append(Term(name, text, reference))
    return Design(np.column_stack(columns) if columns else np.empty((len(rows), 0)), tuple(terms))


def standardise(design: Design, weights: Floats | None = None) -> tuple[Floats, Floats, Floats]:
    """The matrix with each column at mean 0 and variance 1, the means, and the standard deviations.

    Refuses columns that repeat one another, since no fit could tell them apart.
    """
    centre = np.average(design.matrix, axis=0, weights=weights) if design.terms else np.empty(0)
    scaled = design.matrix - centre
    mass = np.full(len(scaled), 1 / len(scaled)) if weights is None else weights / weights.sum()
    covariance = scaled.T @ (scaled * mass[:, None])
    scale = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
    sizes, directions = np.linalg.eigh(covariance / np.outer(scale, scale))
    if design.terms and sizes[0] < 1e-11:
        involved = [t.predictor for t, v in zip(design.terms, directions[:, 0], strict=True) if abs(v) > 1e-3]
        raise DataError(
            f"the values of {first_few(dict.fromkeys(involved), quote=True)} repeat one another or do not "
            "vary in these rows, so their effects cannot be told apart",
            "Leave one of them out.",
        )
    return scaled / scale, centre, scale


def patterns(matrix: Floats) -> tuple[Floats, Floats]:
    """Number the distinct rows in sorted order: each row's pattern, and one row of each pattern."""
    code = np.zeros(len(matrix), dtype=np.int64)
    for column in matrix.T:
        part, distinct = pd.factorize(column, sort=True)
        if code.max() > 2**62 // len(distinct):
            code = pd.factorize(code, sort=True)[0]
        code = code * len(distinct) + part
    code = pd.factorize(code, sort=True)[0]
    example = np.empty(code.max() + 1, dtype=np.intp)
    example[code] = np.arange(len(code))
    return code, example
