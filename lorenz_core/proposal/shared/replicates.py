"""A survey's replicate weights: which columns they are, and how they were made."""

from lorenz_core.proposal.parts import Remedy
from lorenz_core.proposal.reading import Reading

KINDS = {
    "jackknife": "Simple jackknife",
    "balanced": "Balanced repeats or bootstrap",
    "fay": "Fay's method",
    "successive": "Successive differences",
    "other": "Another kind, with its scale",
}
_USUAL_FAY_FACTORS = (0.5, 0.3)


def read_replicates(reading: Reading) -> list[str]:
    """Sets "replicate_weights" and "replicate_scale". A doubt proposes the columns, as a set."""
    names = reading.columns(
        "replicate_weights",
        "Replicate weights",
        but=reading.used,
        for_curve=False,
        place="rare",
        hint="Extra columns of weights that some surveys publish for working out confidence intervals. They"
        " replace strata and clusters.",
    )
    reading.values["replicate_scale"] = _read_scale(reading, len(names)) if names else None
    return names


def _read_scale(reading: Reading, count: int) -> float | None:
    """The values seldom tell the kind, so it is never guessed."""
    question = "How were the replicate weights made? You can find that in the survey's documentation."
    kind = reading.option("replicate_kind", "Kind of replicates", KINDS, None, question)
    if kind == "fay":
        factor = reading.number("fay_factor", "Fay's factor")
        if factor is not None and 0 <= factor < 1:
            return 1 / (count * (1 - factor) ** 2)
        answers = [Remedy(f"{usual:g}", {"fay_factor": usual}) for usual in _USUAL_FAY_FACTORS]
        reading.ask("fay_factor", "What is Fay's factor? It is at least 0, and less than 1.", answers)
    elif kind == "other":
        scale = reading.number("replicate_scale", "Scale of the replicates")
        if scale is not None and scale > 0:
            return scale
        question = (
            "What is the scale of the replicates? It is the number above 0 that multiplies the sum of their"
            " squared differences, in the survey's formula for the variance."
        )
        reading.ask(
            "replicate_scale", question, [Remedy("1, for a paired jackknife", {"replicate_scale": 1})]
        )
    return {"jackknife": (count - 1) / count, "balanced": 1 / count, "successive": 4 / count}.get(kind)
