"""What a reader does with the site, opened from the disk where a browser allows it."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

CHAPTER = "hipp2012/orthogonalization"
FIGURES = {
    "leakage": CHAPTER,
    "seed-maps": "hipp2012/real_eeg",
    "references": "huang2018/references",
}
PHONE, DESKTOP = 360, 1280


@pytest.fixture
def open_page(browser, site):
    """Open a page by its name. A script error or a request to any host fails the test."""
    pages, mishaps = [], []

    def refuse(route):
        mishaps.append(f"request to {route.request.url}")
        route.abort()

    def load(name, width=PHONE, **options):
        page = browser.new_page(viewport={"width": width, "height": 740}, **options)
        pages.append(page)
        page.route(re.compile("^https?:"), refuse)
        page.on("pageerror", lambda error: mishaps.append(f"script error: {error}"))
        page.goto((site / f"{name}.html").as_uri())
        return page

    yield load
    for page in pages:
        page.close()
    # From the disk, search lists its pages but may not read them for their excerpts.
    assert [each for each in mishaps if each != "script error: Failed to fetch"] == []


@pytest.fixture
def open_figure(open_page):
    def load(kind, **options):
        page = open_page(FIGURES[kind], **options)
        if page.locator(".not-run").count():
            pytest.skip(f"{FIGURES[kind]} was not run in this build")
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page.locator(f"meegfc-{kind}")

    return load


def numbers(figure):
    """Those in the sentence under a figure."""
    sentence = figure.get_by_role("status").inner_text().replace("−", "-")
    return [float(each) for each in re.findall(r"-?\d+(?:\.\d+)?", sentence)]


def drawing(figure):
    return figure.locator("svg").evaluate_all("all => all.map(e => e.innerHTML).join()")


def test_typing_in_the_search_box_leads_to_a_chapter(open_page):
    page = open_page("index", DESKTOP)
    page.locator("button.search-button__button:visible").first.click()
    page.locator("input[name=q]:visible").fill("ghosts")
    page.keyboard.press("Enter")
    page.locator(f"ul.search a[href^='{CHAPTER}.html']").first.click()
    expect(page.locator("article h1")).to_contain_text("Orthogonalisation")


def test_a_solution_is_hidden_until_it_is_opened(open_page):
    first, second, *_ = open_page(CHAPTER).locator("details.solution").all()
    expect(first.locator("pre").first).to_be_hidden()
    first.get_by_text("Show the solution").click()
    expect(first.locator("pre").first).to_be_visible()
    expect(second.locator("pre").first).to_be_hidden()


def test_an_answer_gives_its_feedback_without_scripts(open_page):
    answer = open_page(CHAPTER, java_script_enabled=False).locator(".quiz details.wrong").first
    expect(answer.get_by_text("Not so.", exact=True)).to_be_hidden()
    answer.locator("summary").click()
    expect(answer.get_by_text("Not so.", exact=True)).to_be_visible()


def test_the_download_button_gives_a_notebook_that_reads_without_the_book(browser, address):
    # From the disk, a browser may show the file instead of saving it.
    page = browser.new_page(viewport={"width": DESKTOP, "height": 740})
    page.goto(f"{address}{CHAPTER}.html")
    page.get_by_label("Download this page").click()
    with page.expect_download() as download:
        page.locator("a.btn-download-source-button").click()
    assert download.value.suggested_filename == "orthogonalization.ipynb"
    notebook = nbformat.read(download.value.path(), as_version=4)
    page.close()
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "Hipp et al. (2012)" in text and "{footcite" not in text


def test_leakage_moves_the_estimate_and_not_its_orthogonal_part(open_figure):
    figure = open_figure("leakage")
    (_, estimate, orthogonal), before = numbers(figure), drawing(figure)
    figure.get_by_role("slider", name="Leakage c").press("End")
    assert numbers(figure)[1] > estimate and numbers(figure)[2] == orthogonal
    assert drawing(figure) != before

    figure.get_by_role("slider", name="Phase of S").fill("90")
    source, _, orthogonal = numbers(figure)
    assert orthogonal == source
    figure.get_by_role("slider", name="Phase of S").press("Home")
    assert numbers(figure)[2] == 0


def test_the_seed_follows_the_keyboard_and_a_finger(open_figure):
    figure = open_figure("seed-maps", has_touch=True)
    start, before = numbers(figure)[:3], drawing(figure)
    figure.get_by_role("slider", name="Back to front").press("ArrowRight")
    assert numbers(figure)[:3] == [start[0], start[1] + 20, start[2]]
    assert drawing(figure) != before

    figure.locator("svg", has_text="z = 40").first.locator("circle[cx='40'][cy='20']").tap()
    *seed, to_plain_peak, _ = numbers(figure)
    assert seed == [40, -20, 40]
    assert to_plain_peak < 35  # leakage is greatest at a neighbour


def test_the_references_keep_the_edges_that_the_chapter_counted(open_figure):
    figure = open_figure("references")
    assert numbers(figure) == [0, 50, 50]
    before = drawing(figure)
    counted = re.search(r"the average keeps (\d+)", figure.page.locator("article").inner_text())
    figure.get_by_role("radio", name="Infinity").press("ArrowRight")
    assert numbers(figure)[1] == int(counted[1]) < 50
    assert drawing(figure) != before

    figure.locator("svg").first.locator("circle[r='7']").nth(10).click()
    expect(figure.get_by_role("status")).to_contain_text("Electrode 11:")
    figure.get_by_role("slider", name="Electrode").press("ArrowRight")
    expect(figure.get_by_role("status")).to_contain_text("Electrode 12:")


@pytest.mark.parametrize("kind", FIGURES)
def test_a_figure_fits_a_phone_and_follows_the_theme(open_figure, kind):
    figure = open_figure(kind)
    assert figure.evaluate("e => e.scrollWidth <= e.clientWidth")
    colours = """(e, theme) => {
        document.documentElement.dataset.theme = theme;
        const sheet = getComputedStyle(e.closest(".text_html")).backgroundColor;
        return [sheet, ...[e, e.closest("article")].map(each => getComputedStyle(each).color)];
    }"""
    for theme in "light", "dark":
        sheet, own, of_page = figure.evaluate(colours, theme)
        assert (sheet, own) == ("rgba(0, 0, 0, 0)", of_page)
