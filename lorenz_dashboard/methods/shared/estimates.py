"""The precision of published estimates, as the arguments of a call."""

from typing import Any

from lorenz_dashboard.data_step.picker import Picker


def errors_of(pick: Picker) -> dict[str, Any]:
    if pick["errors"] == "se":
        return {"se": pick.column("se")}
    if pick["errors"] == "margin":
        return {"margin": pick.column("margin"), "margin_level": pick["margin_level"] / 100}
    if pick["errors"] == "limits":
        level = pick["limits_level"] / 100
        return {"low": pick.column("low"), "high": pick.column("high"), "limits_level": level}
    return {}
