"""A length of follow-up in words."""


def within(horizon: float, unit: str | None, column: str) -> str:
    """Such as "within 5 years". Where the `unit` is not known, the `column` of times is named instead."""
    plural = unit or "units"
    words = f"within {horizon:,g} {plural.removesuffix('s') if horizon == 1 else plural}"
    return words if unit else f'{words} of "{column}"'
