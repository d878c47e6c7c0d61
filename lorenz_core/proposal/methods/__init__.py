"""Each method's reader, by the address of its page. A reader makes the method's choices, in their order."""

from collections.abc import Callable

from lorenz_core.proposal.reading import Reading

from . import (
    case_control,
    concentration,
    diagnostic,
    grouped_lorenz,
    lifespan,
    lognormal,
    risk_percentile,
    screening,
    seasonality,
)

READERS: dict[str, Callable[[Reading], None]] = {
    "grouped_lorenz": grouped_lorenz.read,
    "concentration": concentration.read,
    "lognormal": lognormal.read,
    "case_control": case_control.read,
    "risk_percentile": risk_percentile.read,
    "screening": screening.read,
    "seasonality": seasonality.read,
    "lifespan": lifespan.read,
    "diagnostic": diagnostic.read,
}
