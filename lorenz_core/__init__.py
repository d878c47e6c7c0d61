"""Lorenz-curve methods for epidemiology. The names listed here are the public API; nothing else is."""

from .arguments import check_public_api as _check_public_api
from .curve import Band, Curve
from .docstrings import fill_docstrings as _fill_docstrings
from .inference.intervals import difference
from .inputs.counts import cases_from_rates
from .methods.case_control.comparisons import (
    ComparedModel,
    GiniDifference,
    ModelComparison,
    compare_models,
    compare_subtypes,
)
from .methods.case_control.curve import CaseControl, RiskCurve, case_control
from .methods.case_control.pairing import MatchedSets, find_matched_sets
from .methods.case_control.simulation import Simulation, simulate_from_study, simulate_lognormal_risks
from .methods.concentration.groups import GroupedConcentration, grouped_concentration
from .methods.concentration.people import Concentration, concentration
from .methods.count_regression import CountRegression, count_regression
from .methods.diagnostic.counts import diagnostic_lorenz
from .methods.diagnostic.marker import diagnostic_marker
from .methods.diagnostic.result import Diagnostic
from .methods.estimates.concentration import ConcentrationOfEstimates, concentration_of_estimates
from .methods.estimates.lorenz import LorenzOfEstimates, lorenz_of_estimates
from .methods.funnel import AreaComparison, compare_areas
from .methods.grouped import GroupedLorenz, grouped_lorenz
from .methods.lifespan.changes import LifespanChanges, compare_lifespans, eliminate_causes
from .methods.lifespan.curve import Lifespan, lifespan_from_rates, lifespan_from_table, lifespan_lorenz
from .methods.lognormal.fit import fit_lognormal
from .methods.lognormal.result import Lognormal
from .methods.lognormal.trend import LognormalTrend, lognormal_trend
from .methods.over_time.following import OverTime, follow_periods
from .methods.over_time.trend import IndexTrend, index_trend
from .methods.risk_percentile.curve import risk_percentile
from .methods.risk_percentile.result import RiskPercentile
from .methods.risk_percentile.theory import TheoreticalRisk, theoretical_risk_percentile
from .methods.screening.comparison import Comparison, compare_rules
from .methods.screening.frontier import efficient
from .methods.screening.groups import screening_groups
from .methods.screening.people import screening
from .methods.screening.programme import Programme
from .methods.screening.published import screening_from_auc
from .methods.screening.rule import Screening, ScreeningPoint
from .methods.screening.subgroups import Unevenness
from .methods.screening.yields import Gain, Yields
from .methods.seasonality.calendar import count_seasons, week_calendars
from .methods.seasonality.curve import Seasonality, seasonality
from .methods.seasonality.dates import count_dates
from .methods.standardization.curves import (
    standardized_concentration,
    standardized_lorenz,
    standardized_screening,
)
from .methods.standardization.rates import StandardizedRates, standardize_rates
from .methods.values import Lorenz, lorenz
from .proposal.facts import Facts
from .proposal.parts import Choice, Doubt, Remedy
from .proposal.propose import Proposal, propose
from .results import DataError, Estimate, Note
from .structure.account import Accounted, account_for_keys
from .structure.describe import Structure, describe_table
from .structure.measures import Limits, Rate
from .structure.parents import Parents
from .structure.profile import ColumnProfile
from .structure.tiers import Tiers
from .tables.bands import Bands, parse_bands
from .tables.dates import parse_dates
from .tables.order import Ordering, order_labels
from .tables.outcomes import outcome_levels
from .tables.read import read_table
from .tables.reshape import Split, column_levels, filter_rows, split_rows, sum_groups, to_long
from .tables.shaping.age_groups import name_age_groups
from .tables.shaping.case_counts import stack_cases
from .tables.shaping.codes import code_cases, mark_missing
from .tables.shaping.constant_groups import keep_constant_groups
from .tables.shaping.cutting import cut_bands, cut_quantiles
from .tables.shaping.joining import Joined, join_tables
from .tables.shaping.keys import suggest_keys
from .tables.shaping.naming import name_groups
from .tables.shaping.one_row import keep_one_row
from .tables.shaping.packed import packed_columns, split_key
from .tables.shaping.populations import population_from_rates
from .tables.shaping.spreading import spread_measures
from .tables.shaping.stacking import WideColumns, stack_columns, wide_columns
from .tables.shaping.step import Reshaped
from .tables.table import Decision, Table

__version__ = "1.1.0"

__all__ = [
    "Accounted",
    "AreaComparison",
    "Band",
    "Bands",
    "CaseControl",
    "Choice",
    "ColumnProfile",
    "ComparedModel",
    "Comparison",
    "Concentration",
    "ConcentrationOfEstimates",
    "CountRegression",
    "Curve",
    "DataError",
    "Decision",
    "Diagnostic",
    "Doubt",
    "Estimate",
    "Facts",
    "Gain",
    "GiniDifference",
    "GroupedConcentration",
    "GroupedLorenz",
    "IndexTrend",
    "Joined",
    "Lifespan",
    "LifespanChanges",
    "Limits",
    "Lognormal",
    "LognormalTrend",
    "Lorenz",
    "LorenzOfEstimates",
    "MatchedSets",
    "ModelComparison",
    "Note",
    "Ordering",
    "OverTime",
    "Parents",
    "Programme",
    "Proposal",
    "Rate",
    "Remedy",
    "Reshaped",
    "RiskCurve",
    "RiskPercentile",
    "Screening",
    "ScreeningPoint",
    "Seasonality",
    "Simulation",
    "Split",
    "StandardizedRates",
    "Structure",
    "Table",
    "TheoreticalRisk",
    "Tiers",
    "Unevenness",
    "WideColumns",
    "Yields",
    "account_for_keys",
    "case_control",
    "cases_from_rates",
    "code_cases",
    "column_levels",
    "compare_areas",
    "compare_lifespans",
    "compare_models",
    "compare_rules",
    "compare_subtypes",
    "concentration",
    "concentration_of_estimates",
    "count_dates",
    "count_regression",
    "count_seasons",
    "cut_bands",
    "cut_quantiles",
    "describe_table",
    "diagnostic_lorenz",
    "diagnostic_marker",
    "difference",
    "efficient",
    "eliminate_causes",
    "filter_rows",
    "find_matched_sets",
    "fit_lognormal",
    "follow_periods",
    "grouped_concentration",
    "grouped_lorenz",
    "index_trend",
    "join_tables",
    "keep_constant_groups",
    "keep_one_row",
    "lifespan_from_rates",
    "lifespan_from_table",
    "lifespan_lorenz",
    "lognormal_trend",
    "lorenz",
    "lorenz_of_estimates",
    "mark_missing",
    "name_age_groups",
    "name_groups",
    "order_labels",
    "outcome_levels",
    "packed_columns",
    "parse_bands",
    "parse_dates",
    "population_from_rates",
    "propose",
    "read_table",
    "risk_percentile",
    "screening",
    "screening_from_auc",
    "screening_groups",
    "seasonality",
    "simulate_from_study",
    "simulate_lognormal_risks",
    "split_key",
    "split_rows",
    "spread_measures",
    "stack_cases",
    "stack_columns",
    "standardize_rates",
    "standardized_concentration",
    "standardized_lorenz",
    "standardized_screening",
    "suggest_keys",
    "sum_groups",
    "theoretical_risk_percentile",
    "to_long",
    "week_calendars",
    "wide_columns",
]

_fill_docstrings(globals()[name] for name in __all__)
_check_public_api(globals(), built_by_users=(Curve, Estimate, Programme))
