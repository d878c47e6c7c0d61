import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data, col
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.methods.diagnostic.report import report
from lorenz_dashboard.run.page import Page

page = Page("diagnostic")
pick, controls = page.pick, page.controls
LAYOUTS = {"ratings": "One result, with its counts", "people": "One person"}
steps: tuple[Call, ...] = ()
other = None

with st.sidebar:
    layout = controls.choice(
        "layout",
        "Each row holds",
        LAYOUTS,
        "ratings" if pick.guess(roles.HEALTHY) or pick.two_counts() else "people",
    )
    if layout == "ratings":
        diseased = pick.column("diseased", "Diseased", roles.DISEASED)
        healthy = pick.column("healthy", "Healthy", roles.HEALTHY)
        marker = pick.optional(
            "result",
            "Result",
            roles.GROUP,
        )
        order = pick.order(marker or "", always=True)
        if marker and not pick.is_unique(marker):
            steps = (Call("sum_groups", Data(), by=[marker], columns=[diseased, healthy], attribute="frame"),)
        call = Call("diagnostic_lorenz", Data(diseased), Data(healthy), labels=col(marker), order=order)
    else:
        outcome = pick.column("outcome", "Disease", roles.OUTCOME)
        case = pick.case(outcome)
        marker = pick.column("marker", "Marker or rating", roles.EXPOSURE)
        order = pick.order(marker)
        reverse = controls.switch("reverse", "Low values mean disease")
        other = pick.optional("other", "Second marker to compare")
        reverse_other = bool(other) and controls.switch("reverse_other", "Its low values mean disease")
        bins = controls.choice(
            "bins",
            "Bins for the Lorenz curve",
            {0: "To suit the sample", **{n: str(n) for n in (2, 3, 4, 5, 6, 8, 10, 15, 20)}},
        )
        call = Call(
            "diagnostic_marker",
            Data(marker),
            Data(outcome),
            other=col(other),
            bins=bins or None,
            order=order,
            case=case,
            reverse=reverse or None,
            reverse_other=reverse_other or None,
        )
    split = pick.split()
    with st.expander("More options"):
        level = page.level()


def sliders(_: object) -> tuple[float, float]:
    with st.container(horizontal=True, gap="medium"):
        prevalence = controls.slider("prevalence", "Prevalence", 0.5, 99.5, 20.0, step=0.5, format="%g%%")
        return prevalence / 100, controls.slider(
            "at", "Healthy called positive", 1, 99, 10, format="%d%%"
        ) / 100


page.show(
    Analysis(call, steps, split, level=level),
    report,
    sliders,
    layout="wide",
    pools=bool(steps),
    marker=marker or "Test",
    other=other,
)
