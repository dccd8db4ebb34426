"""The HTML report, used in headless Chromium."""

import shutil

import pytest

from movcsp.adapters import write_report
from movcsp.adapters.reports.page import content
from tests.reports import fronts

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    program = next(filter(None, map(shutil.which, names)), None) or pytest.skip("Chromium is not on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a front's page. No page may raise an error or ask for another file."""
    page = browser.new_page(offline=True)
    faults, requests = [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(front, **options):
        write_report(front, tmp_path / "report.html", **options)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_page
    page.close()
    assert faults == []
    assert set(requests) == {(tmp_path / "report.html").as_uri()}


def click_point(page, row):
    box = page.locator(f'circle[data-point="{row}"]').bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def cells(page, rows, selector="td"):
    script = "(rows, cell) => rows.map(row => [...row.querySelectorAll(cell)].map(node => node.textContent))"
    return page.locator(rows).evaluate_all(script, selector)


def gantt(page):
    return cells(page, "#gantt .row:not(.head)", "span")


def expected_gantt(point):
    return [
        [task.task, *(f"{n:,}" for n in (task.option, task.finish - task.start, task.start, task.finish, task.slack))]
        for task in point.schedule
    ]


def test_a_click_shows_the_points_schedule_and_what_was_crashed(opened):
    page = opened(fronts.shed())
    click_point(page, 2)
    assert page.inner_text("#point-title") == "Point 3 of 4"
    assert cells(page, "#choices tbody tr") == [["A Dig", "1 → 2", "5 → 3", "+150"]]
    assert gantt(page)[2] == ["C Wiring", "1", "2", "3", "5", "4"]
    dig, walls = (bar.bounding_box() for bar in page.locator("#gantt i.critical").all()[:2])
    assert walls["x"] == pytest.approx(dig["x"] + dig["width"], abs=1)
    assert walls["width"] == pytest.approx(2 * dig["width"], abs=1)


def test_keys_buttons_and_the_table_choose_points_too(opened):
    page = opened(fronts.shed().with_indirect_cost(200))
    assert page.inner_text("#point-title") == "Point 3 of 4 (recommended)"
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#point-title") == "Point 2 of 4"
    page.click("#previous")
    assert page.is_disabled("#previous")
    page.click('tr[data-point="3"]')
    assert page.inner_text("#point-title") == "Point 4 of 4 (cheapest)"


def test_300_tasks_300_points_and_three_objectives(opened):
    front = fronts.chains(300, 300, third=True)
    page = opened(front)
    page.select_option("#axis-y", label="CO2")
    for row in (7, 150, 299):
        click_point(page, row)
        assert gantt(page) == expected_gantt(front[row])
    page.fill("#limit-2", "300")
    assert page.locator("circle.point").count() == sum(point.values[2] <= 300 for point in front)
    page.fill("#limit-2", "")
    click_point(page, 7)
    page.select_option("#show", "critical")
    assert [row[0] for row in gantt(page)] == [task.task for task in front[7].schedule if task.critical]
    page.select_option("#show", "all")
    page.check("#compact")
    assert page.locator("#gantt").bounding_box()["height"] < 700
    page.fill("#search", "task 299")
    assert len(gantt(page)) == 1


def test_names_stay_text(opened):
    page = opened(fronts.awkward(), title="<b>$title</b>")
    assert [row[0] for row in gantt(page)] == [name.replace("\x1b", r"\x1b") for name in fronts.AWKWARD_NAMES]
    assert page.inner_text("h1") == page.title() == "<b>$title</b>"
    assert page.inner_text("#notes li") == "=2+2 <em>"
    assert page.locator("b, u, s, em, r").count() == 0


def test_a_partial_front_shows_its_band(opened):
    page = opened(fronts.partial_shed())
    assert page.locator("polygon.band").bounding_box()["height"] > 100
    assert page.locator("circle.unproven").get_attribute("data-point") == "1"
    assert "46.67%" in page.inner_text("header")


def test_a_model_without_tasks_shows_its_values(opened):
    page = opened(fronts.desks())
    click_point(page, 2)
    assert cells(page, "#choices tbody tr") == [["room", "2", ""], ["lease", "long", "short"]]
    assert page.is_hidden("#schedule")


def test_a_point_that_a_huge_page_leaves_out_leads_to_the_nearest(opened, monkeypatch):
    monkeypatch.setattr(content, "MAX_DETAILS", 90)
    front = fronts.chains(30, 21)
    page = opened(front)
    click_point(page, 8)
    assert page.is_hidden("#schedule")
    page.click("text=Go to point 11")
    assert gantt(page) == expected_gantt(front[10])


def test_every_kind_of_front_opens(opened):
    for make in fronts.KINDS.values():
        front = make()
        assert opened(front).locator("circle.point").count() == len(front)


def test_dates_waits_and_the_use_of_resources_follow_the_point(opened):
    page = opened(fronts.dated(fronts.staffed_shed()))
    assert gantt(page)[2] == ["C Wiring", "1", "2", "2027-03-30", "2027-03-31", "1", "Masons"]
    assert "2027-04-05" in page.text_content("#chart")
    assert page.locator("#resources .over").bounding_box()["x"] == page.locator("#gantt i.task").bounding_box()["x"]
    click_point(page, 3)
    titles = page.locator("#resources .row:first-child .use").evaluate_all("boxes => boxes.map(box => box.title)")
    assert titles == ["Masons: 4 of 4 in use", "Masons: 3 of 3 in use", "Masons: 2 of 3 in use"]
    slack, walls = (
        page.locator("#gantt i.slack").bounding_box(),
        page.locator("#gantt i.critical").nth(1).bounding_box(),
    )
    assert slack["x"] + slack["width"] == pytest.approx(walls["x"] + walls["width"], abs=1)
    page.select_option("#show", "waiting")
    assert [row[0] for row in gantt(page)] == ["C Wiring"]
    page.select_option("#show", label="Tasks that use Hoist")
    assert [row[0] for row in gantt(page)] == ["B Walls", "C Wiring"]


def test_a_crew_size_leads_to_its_fastest_plan(opened):
    page = opened(fronts.fitters())
    assert cells(page, "#crews tbody tr")[1] == ["3", "8", "5", "800", "4"]
    assert page.locator("#crews .gain").all_text_contents() == ["−5", "−2"]
    page.locator("#crews circle").nth(1).click()
    assert page.inner_text("#point-title") == "Point 4 of 6"
