"""The groups that the planner's rule invites, for the map."""

from lorenz_core.methods.screening.group_order import order_of_groups
from lorenz_dashboard.reports.area_map import INVITED_WORDS, Along, Lit

from .plan import Plan


def along(plan: Plan) -> Along | None:
    result, line = plan.result, plan.chosen.line
    if result.table is None or not plan.details.labels:
        return None
    order = order_of_groups(result, plan.point)
    table = result.table.iloc[order.rows].reset_index(drop=True)
    if result.standardized:
        expected = result.standardized.table.set_index("group")["expected"]
        table["population"] = table["group"].map(expected)
    lit = Lit(0, order.whole + order.tied - 1, order.whole if order.tied else None, order.tied)
    return Along(table, "group", "group", lit, words=INVITED_WORDS, ranked_by=(line.score, line.ages))
