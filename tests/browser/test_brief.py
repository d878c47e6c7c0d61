import json
import re

import pytest

from lorenz_dashboard.exports.formats import write_brief
from tests.pages.driver import Visitor

NAMES = [f"Option {n}: the <b>regional</b> board's long proposal" for n in range(8)]
PINS = {name: ["age_years" if n % 2 else "", "share", (n + 1) / 10] for n, name in enumerate(NAMES)}


@pytest.fixture(scope="module")
def crowded():
    visitor = Visitor("screening", {"scenarios": json.dumps(PINS)}).set_named("currency", "£")
    return write_brief(visitor.takeaway().document)


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_a_brief_with_eight_long_names_prints_on_two_pages(page, crowded, tmp_path, paper):
    (file := tmp_path / "brief.html").write_bytes(crowded)
    page.goto(file.as_uri())
    text = page.inner_text("body")
    assert all(name in text for name in NAMES)
    assert all(words in text for words in ("£912,000", "uneven by sex", "are made up", "not lives saved"))
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper, path=tmp_path / "brief.pdf"))) == 2
