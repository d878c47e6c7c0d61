"""Money in the currency that the visitor named, which may be none."""

from dataclasses import replace

from lorenz_dashboard.reports import formats


def money(currency: str) -> formats.Style:
    """A sign such as £ or HK$ stands before the amount, and a word or code after it."""
    if currency[-1:].isalnum() or currency.endswith("."):
        return replace(formats.count, unit=f" {currency}", coarse=True)
    return replace(formats.count, prefix=currency, coarse=True)


def priced(heading: str, currency: str) -> str:
    return f"{heading} ({currency})" if currency else heading
