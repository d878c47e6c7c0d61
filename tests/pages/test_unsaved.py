from lorenz_dashboard.visit.unsaved import has_unsaved_work, mark_saved
from lorenz_dashboard.widgets.session import SESSION_KEY
from tests.pages.driver import Visitor

TABLE = "area,cases,people\na,9,900\nb,10,100\nc,30,600\n"


def test_pasted_cells_are_saved_only_with_the_data_and_a_template_is_no_work():
    visitor = Visitor("grouped_lorenz").set_named("mode", "typed")
    visit = visitor.app.session_state[SESSION_KEY]
    assert not has_unsaved_work(visit)
    visitor.paste(TABLE)
    for with_data in (False, True):
        assert has_unsaved_work(visit)
        mark_saved(visit, "grouped_lorenz", [visit.sources["pasted"].digest], with_data=with_data)
    assert not has_unsaved_work(visit)


def test_saving_one_page_leaves_anothers_settings_unsaved():
    visitor = Visitor("grouped_lorenz").set_named("mode", "upload").upload("areas.csv", TABLE.encode())
    visit = visitor.app.session_state[SESSION_KEY]
    visitor.drag(visitor.explorer["stops"][1]["text"])
    for page in ("concentration", "grouped_lorenz"):
        assert has_unsaved_work(visit)
        mark_saved(visit, page, [visit.sources["upload"].digest], with_data=False)
    assert not has_unsaved_work(visit)
