"""Writing measured tables into the docs, between a pair of comments that name them."""

import re
from collections.abc import Iterable, Sequence

from .serving import ROOT


def markdown(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def publish(page: str, name: str, text: str, *, write: bool) -> None:
    print(f"\n{name}\n\n{text}", flush=True)
    if write:
        path = ROOT / "docs" / page
        marked = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.S)
        updated, found = marked.subn(
            lambda match: f"{match[1]}\n{text}\n\n{match[2]}", path.read_text("utf-8")
        )
        if not found:
            raise LookupError(f"{page} has no place for {name}")
        path.write_text(updated, "utf-8")
