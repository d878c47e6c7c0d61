import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data, col
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.methods.seasonality.report import report
from lorenz_dashboard.run.page import Page

page = Page("seasonality")
pick, controls = page.pick, page.controls
LAYOUTS = {"month": "A month's count", "week": "A week's count", "dates": "The date of a case"}

with st.sidebar:
    layout = controls.choice(
        "layout",
        "Each row holds",
        LAYOUTS,
        pick.first({"week": roles.WEEK, "month": roles.MONTH, "dates": roles.DATE}) or "month",
    )
    if layout == "dates":
        dates = pick.column("dates", "Date", roles.DATE)
        cases = pick.optional("count", "Cases on that row", roles.CASES, placeholder="One")
        evident = "week" if dates and pick.profiles[dates].weekly else "month"
        unit = controls.choice(
            "unit", "Group by", {"month": "Month", "week": "Week"}, evident, style="buttons"
        )
        start = controls.text("start", "Recording began", placeholder="Such as 2021-03-15").strip()
        end = controls.text("end", "Recording ended", placeholder="Such as 2024-12-31").strip()
        step = Call(
            "count_dates",
            Data(dates),
            cases=col(cases),
            unit=unit,
            start=start or None,
            end=end or None,
            attribute="frame",
        )
    else:
        season = pick.column(layout, layout.capitalize(), roles.WEEK if layout == "week" else roles.MONTH)
        cases = pick.column("cases", "Cases", roles.CASES)
        year = pick.optional(
            "year",
            "Year",
            roles.CALENDAR_YEAR,
            help="With it, leap years and incomplete years get their true days.",
        )
        days = pick.optional("days", "Days", roles.DAYS, placeholder="From the calendar")
        step = Call(
            "count_seasons",
            Data(season),
            Data(cases),
            year=col(year),
            days=col(days),
            unit=layout,
            attribute="frame",
        )
    split = pick.split(also=[] if layout == "dates" else [year])
    with st.expander("More options"):
        level = page.level()

call = Call("seasonality", Data("cases"), Data("days"), labels=Data("season"), positions=Data("position"))
page.show(
    Analysis(call, (step,), split, level=level),
    report,
    page.top_share("Busiest share of the year", 25),
    layout="wide",
    pools=True,
)
