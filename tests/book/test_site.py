"""What a reader would notice, on every page of the built site."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import nbformat
from bs4 import BeautifulSoup
from playwright.sync_api import expect

# An article's text, without the code and the formulas, where odd characters are at home.
PROSE = """() => {
    const article = (document.querySelector("article") ?? document.body).cloneNode(true);
    article.querySelectorAll("pre, code, script, style, mjx-container").forEach(e => e.remove());
    return article.textContent;
}"""


@cache
def anchors(file):
    soup = BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")
    return {element["id"] for element in soup.select("[id]")}


def each(page, selector, expression):
    return page.eval_on_selector_all(selector, f"all => all.map(e => {expression})")


def test_it_loads_whole_and_from_its_own_host(visit):
    _, mishaps = visit
    assert mishaps == []


def test_links_lead_somewhere(page, address, site):
    broken = []
    for link in set(each(page, "a[href]", "e.href")):
        if link.startswith(address):
            url = urlsplit(link)
            file = site / unquote(url.path).lstrip("/")
            if not file.is_file() or (url.fragment and unquote(url.fragment) not in anchors(file)):
                broken.append(link)
    assert broken == []


def test_images_load_and_are_described(page):
    images = each(page, "article img", "[e.getAttribute('src'), e.alt, e.naturalWidth]")
    for source, alt, width in images:
        assert width > 0, f"{source} did not load"
        # Sphinx falls back on the file's name.
        assert alt.strip() and Path(source).name not in alt, f"{source} has no alt text"


def test_every_figure_has_a_caption(page):
    assert each(page, "article figure:not(:has(figcaption)) img", "e.alt") == []


def test_a_page_is_light_apart_from_mathjax(page, site, name):
    loaded = page.evaluate("performance.getEntriesByType('resource').map(each => each.name)")
    files = {name, *(unquote(urlsplit(url).path).lstrip("/") for url in loaded)}
    files -= {"favicon.ico"}  # which the browser asks for by itself
    sizes = {file: (site / file).stat().st_size for file in files if "/mathjax/" not in file}
    assert sum(sizes.values()) < 1.5e6, sizes


def test_the_site_is_light(site):
    assert sum(file.stat().st_size for file in site.rglob("*") if file.is_file()) < 50e6


def test_formulas_are_rendered(page):
    assert each(page, "[data-mjx-error]", "e.dataset.mjxError") == []
    assert each(page, "article .math:not(:has(mjx-container))", "e.textContent") == []
    assert re.findall(r".*(?:\$|\\[A-Za-z(\[]|\{(?:eq|footcite:.)\}).*", page.evaluate(PROSE)) == []


def test_no_warning_traceback_or_path_is_shown(page):
    assert each(page, ".stderr, .traceback, .system-message, .problematic", "e.textContent") == []
    outputs = "\n".join(each(page, ".cell_output", "e.textContent"))
    assert re.findall(r"Traceback \(most.*|\w*Warning: .*|<Figure size.*", outputs) == []
    assert f"{Path(__file__).parents[2]}/" not in page.content()


def test_a_phone_need_not_scroll_sideways(page):
    # The theme clips some overflow, which hides content instead of widening the page.
    overflow = each(page, "html, .bd-article-container, article", "e.scrollWidth - e.clientWidth")
    assert max(overflow) <= 1


def test_the_columns_of_computed_tables_stand_apart(page):
    gaps = each(page, ".cell_output td", "parseFloat(getComputedStyle(e).paddingLeft)")
    assert [gap for gap in gaps if gap < 4] == []


def test_a_chapter_offers_its_notebook(page, site, name):
    if page.locator("div.cell").count():
        (link,) = each(page, "a.btn-download-source-button", "e.pathname")
        assert link == f"/_sources/{name.removesuffix('.html')}.ipynb"
        nbformat.validate(nbformat.read(site / link.lstrip("/"), as_version=4))


def test_the_menu_opens_on_a_phone_and_search_finds_the_front_page(browser, address):
    page = browser.new_page(viewport={"width": 360, "height": 740})
    page.goto(address + "index.html")
    title = page.locator("article h1").first.inner_text().rstrip("#")
    page.locator("button.primary-toggle:visible").click()
    expect(page.locator("nav.bd-links")).to_be_in_viewport()
    page.goto(f"{address}search.html?q={quote(title)}")
    expect(page.locator("ul.search a[href^='index.html']").first).to_be_visible()
