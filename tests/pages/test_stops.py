"""The stops and figures that a page remembers are those that it would work out afresh."""

import pytest

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.pipeline import exploring
from tests.pages.driver import Visitor


def afresh(visitor):
    with pytest.MonkeyPatch.context() as patch:
        for cache in (exploring._STOPS, exploring._DRAWINGS):
            patch.setattr(cache, "get", lambda key, make, owner: make())
        return visitor.run().explorer


@pytest.mark.parametrize("name", [name for name, entry in PAGE_ENTRIES.items() if entry.examples])
def test_letting_go_shows_what_the_drag_showed_and_nothing_stale(name):
    visitor = Visitor(name, every_stop=True)
    ahead = visitor.explorer["stops"][-2]
    assert visitor.drag(ahead["text"]).stop == ahead
    assert visitor.explorer == afresh(visitor)


@pytest.mark.parametrize(
    ("name", "setting", "value"), [("screening", "test_cost", 35.001), ("diagnostic", "prevalence", 3.0)]
)
def test_a_setting_that_needs_no_new_analysis_reaches_every_stop(name, setting, value):
    visitor = Visitor(name, every_stop=True)
    before = visitor.explorer["stops"][-2]
    assert visitor.set_named(setting, value).explorer["stops"][-2] != before
    assert visitor.explorer == afresh(visitor)


def test_the_stops_of_an_upload_stay_with_its_visitor():
    first, second = Visitor("grouped_lorenz"), Visitor("grouped_lorenz")
    shared = [set(cache._shared.values) for cache in (exploring._STOPS, exploring._DRAWINGS)]
    for visitor, area in ((first, "Secret"), (second, "Other")):
        visitor.upload("t.csv", f"area,cases,people\nb,9,900\n{area},10,100\n".encode())
    assert "Secret" in str(first.explorer) and "Secret" not in str(second.explorer)
    assert shared == [set(cache._shared.values) for cache in (exploring._STOPS, exploring._DRAWINGS)]
