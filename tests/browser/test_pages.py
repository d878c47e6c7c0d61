import io

import pandas as pd
from playwright.sync_api import expect

from tests.browser.actions import (
    button,
    check_screen,
    choose,
    curve,
    data_from,
    download,
    enter,
    finding,
    go,
    home_link,
    keyed,
    named,
    open_tab,
    readout,
    reopen_check,
    settle,
    show_curve,
    slider,
    unfold,
    upload,
)
from tests.pages.plain import CONFIRM


def test_a_cold_deep_link_shows_the_example_on_one_screen(first_visit):
    expect(readout(first_visit, "Concentration index")).to_have_text("0.34")
    expect(curve(first_visit)).to_be_in_viewport(ratio=1)
    assert curve(first_visit).locator(".nsewdrag").bounding_box()["height"] >= 420
    expect(first_visit.get_by_test_id("stSidebarNav")).to_have_count(0)


def test_home_leads_to_an_upload_whose_slider_moves_and_whose_table_downloads(page):
    page.goto("/")
    home_link(page, "grouped_lorenz").click()
    upload(page, "leukaemia.csv")
    expect(readout(page, "Gini, observed")).to_have_text("0.375")
    slider(page).press("ArrowRight")
    expect(page.get_by_role("heading", name="The 21% of person-time")).to_be_visible()
    open_tab(page, "The groups")
    table = pd.read_csv(io.BytesIO(download(page, button(page, "csv/"))))
    assert table.Cases.sum() == 38 and table.Group.iloc[-1] == "2250-2499"
    page.get_by_role("link", name="Lorenz Lab").click()
    button(page, "open/concentration").click()
    expect(readout(page, "Concentration index")).to_have_text("0.34")


def test_polyps_and_oesophageal_cancer(page):
    page.goto("/concentration")
    upload(page, "polyps.csv")
    expect(readout(page, "Rank correlation")).to_have_text("−0.583")
    go(page, "case_control")
    upload(page, "oesophageal_cancer.csv")
    button(page, CONFIRM).click()
    expect(readout(page, "Gini, Method A")).to_have_text("0.718")


def test_tuberculosis_with_a_row_filter(page):
    page.goto("/lognormal")
    upload(page, "tuberculosis.csv")
    unfold(page, "filter")
    for column, value in (("country", "Brazil"), ("year", "2012")):
        choose(page, "filter", column)
        choose(page, f"keep.{column}", value)
    show_curve(page)
    expect(readout(page, "Gini of age, fitted")).to_have_text("0.242")


def test_light_chains_against_a_reference(page):
    page.goto("/risk_percentile")
    upload(page, "light_chain_cohort.csv")
    show_curve(page)
    choose(page, "against", "A value")
    enter(page, "reference", 2)
    expect(readout(page, "Attributable risk against 2")).to_have_text("31.6%")


def test_a_typed_cell_changes_the_curve(page):
    page.goto("/grouped_lorenz")
    data_from(page, "typed").click()
    expect(page.get_by_text("These rows are invented")).to_be_visible()
    settle(page)
    before = readout(page, "Gini, observed").inner_text()
    grid = page.get_by_test_id("stDataFrame").first
    grid.dblclick(position={"x": grid.bounding_box()["width"] / 2, "y": 50})
    page.locator(".gdg-input").fill("-4")
    page.keyboard.press("Enter")
    expect(page.get_by_test_id("stAlert").first).to_contain_text('"cases", row 2: a value is negative')
    assert before == "0.279"  # the template by hand: 1 - 11,317 / 15,700


MARKUP = "![x](/leak.png) **b** <i>i</i> $x^2$ :tada: :red[r] www.example.invalid a -> b >= 3 %{x}"


def test_names_and_labels_show_literally(page):
    label, asked = "<b>A</b> *1* $y$ =2+2", []
    rows = [
        (
            group,
            int((i * 7) % 10 < 2 + i // 10),
            i + 1.5,
            ["0-19", "20-39", "40-59", "60+"][i % 4],
            [3, 9, 6, 2][i % 4] + i % 3,
            100,
        )
        for group in (label, "> 30")
        for i in range(40)
    ]
    table = pd.DataFrame(rows, columns=[MARKUP, "died", f"exposure {MARKUP}", "age", "cases", "people"])
    page.on("request", lambda request: asked.append(request.url))

    main = page.get_by_test_id("stMain")

    def assert_no_markup():
        markup = main.locator(
            "img, .katex, em, .lz-room :is(i, a, span b), [data-testid=stMarkdownContainer] a[href]"
        )
        assert markup.count() == 0, page.url
        assert not any("leak" in url for url in asked), page.url

    def confirm():
        """The check of the reading quotes names and labels too. Where it takes counts, it doubts them."""
        assert_no_markup()
        if (answers := keyed(page, "doubt/").get_by_role("button")).count():
            answers.last.click()  # which says that the reading is right as it is
            settle(page)
            assert_no_markup()
        show_curve(page)

    def name_groups_by(column):
        if not check_screen(page).count():
            reopen_check(page)
        named(main, "group").get_by_role("button", name="Clear all").click()
        settle(page)
        choose(page, "group", column)
        expect(main).to_contain_text(MARKUP)
        confirm()

    def compare_groups():
        if check_screen(page).count():
            confirm()
        choose(page, "split", MARKUP)
        expect(finding(page)).to_contain_text(f"By {MARKUP}, ")
        expect(main.locator(".lz-label").filter(has_text=label).first).to_be_visible()
        expect(main.locator(".lz-legend span").filter(has_text=label).first).to_have_text(label)
        assert_no_markup()

    page.goto("/grouped_lorenz")
    upload(page, "t.csv", table.to_csv(index=False).encode())
    name_groups_by(MARKUP)
    slider(page).press("End")
    expect(page.locator(".lz-named")).to_contain_text(label)
    name_groups_by("age")
    compare_groups()
    for name in ("concentration", "lognormal", "risk_percentile"):
        go(page, name)
        compare_groups()

    go(page, "case_control")
    upload(page, "people.csv", table.drop(columns=["cases", "people"]).to_csv(index=False).encode())
    confirm()
    named(page, "predictors").get_by_role("button", name="Clear all").click()
    settle(page)
    choose(page, "predictors", f"exposure {MARKUP}")
    compare_groups()


def test_a_pasted_table_survives_moves_between_pages(page):
    page.goto("/grouped_lorenz")
    data_from(page, "typed").click()
    keyed(page, "pasted/").get_by_role("textbox").fill("dose\tcases\tpeople\n1\t9\t900\n2\t10\t100\n")
    page.keyboard.press("Control+Enter")
    expect(readout(page, "Gini, observed")).to_have_text("0.426")
    go(page, "concentration")
    expect(readout(page, "Concentration index")).to_have_text("0.43")  # its wide interval supports no more
    go(page, "grouped_lorenz")
    expect(readout(page, "Gini, observed")).to_have_text("0.426")
    expect(keyed(page, "pasted/").get_by_role("textbox")).to_contain_text("900")


def test_the_first_lesson_follows_an_edit_and_lets_a_refused_one_be_corrected(page):
    def type_cases_of_ash(text):
        grid = page.get_by_test_id("stDataFrame").first
        grid.dblclick(position={"x": grid.bounding_box()["width"] / 2, "y": 48})
        page.locator(".gdg-input").fill(text)
        page.keyboard.press("Enter")
        settle(page)

    page.goto("/learn?setting1=Shade")
    expect(readout(page, "Gini")).to_contain_text("0.54")  # R, from the mean difference: 0.5425
    settle(page)
    type_cases_of_ash("-4")
    expect(page.get_by_test_id("stAlertContentError")).to_contain_text("negative")
    type_cases_of_ash("0")
    expect(readout(page, "Gini")).to_have_text("0.661")  # R: 0.66071
