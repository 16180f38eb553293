"""Builds of a toy book that has the real book's configuration."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from filelock import FileLock
from packaging.requirements import Requirement

import meegfc_data
from meegfc import InputError
from meegfc.running.content import content_root, read_notebook
from meegfc.running.results import MIME_TYPE, recorded
from meegfc_book import chapters
from meegfc_book.build import build_book
from meegfc_book.chapters import next_chapter
from meegfc_book.site import publish

TOY = Path(__file__).parent / "toy_book"


def make_toy(root):
    shutil.copytree(TOY, root, dirs_exist_ok=True)
    shutil.copy(content_root() / "book" / "_config.yml", root / "book")
    shutil.copytree(content_root() / "book" / "_static", root / "book" / "_static")
    return root


def no_data(name):
    raise meegfc_data.DataError(f"{name} is not in /home/ada/data.")


def article(root, name):
    html = (root / "out" / "html" / f"{name}.html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser").select_one("article.bd-article")


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(meegfc_data, "fetch", no_data)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The toy book, built once without its recordings."""
    root = make_toy(tmp_path_factory.mktemp("toy"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(meegfc_data, "fetch", no_data)
        patch.setattr(chapters, "available_cores", lambda: 6)
        index = build_book(root / "out", scale="quick", root=root)
    assert index == root / "out" / "html" / "index.html"
    return root


@pytest.fixture
def copy(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


@pytest.fixture
def ran(monkeypatch):
    """Stand in for the kernel, and list the chapters that it was given."""
    names = []

    def execute(name, notebook, threads):
        names.append(name)
        if "fail" in notebook.cells[-1].source:
            raise InputError(f"{name} failed")
        return nbformat.reads(nbformat.writes(notebook), 4)

    monkeypatch.setattr(chapters, "execute", execute)
    return names


def test_figures_keep_their_own_alt_text(built):
    images = article(built, "toy/simulated").select("img")
    assert [image["alt"] for image in images] == ['A "rising" line: x < y', "A falling line"]
    assert all((built / "out/html/toy" / image["src"]).exists() for image in images)


def test_a_figure_has_its_caption_opens_at_full_size_and_can_be_repeated(built):
    (_, figure), (repeated,) = (
        article(built, n).select("figure") for n in ("toy/simulated", "index")
    )
    assert figure.figcaption.strong.text == "Falling." and figure.figcaption.select(".math")
    assert figure.a["href"] == figure.img["src"] and figure.img["src"].endswith(".webp")
    assert figure.find_parent(class_="cell_output").text.count("Falling.") == 1
    assert repeated.img["alt"].startswith('A "rising" line')


def test_a_term_is_linked_once_and_only_in_prose(built):
    links = article(built, "toy/simulated").select("a[href*='glossary']")
    assert [(link.text, link["href"].partition("#")[2]) for link in links] == [
        ("lines", "term-line")
    ]


def test_a_quiz_unfolds_feedback_and_a_check_is_folded(built):
    page = article(built, "toy/simulated")
    wrong, right = page.select(".quiz details")
    assert (wrong["class"], right["class"]) == (["wrong"], ["right"])
    assert right.summary.select(".math") and "Correct. That is its slope." in right.text
    assert page.select_one("details.check:not([open]) .tag_check")


def test_a_computed_sentence_is_prose_with_mathematics(built):
    page = article(built, "toy/simulated")
    sentence = page.select_one(".tag_remove-input p")
    assert "At the quick scale" in sentence.text
    assert sentence.select_one(".math")
    assert "Markdown(" not in page.text


def test_the_page_states_its_scale_and_hides_the_machinery(built):
    page = article(built, "toy/simulated")
    assert "built with scale = 'quick'" in " ".join(page.text.split())
    assert not page.select(".tag_injected-parameters")


def test_a_solution_is_folded_with_its_prose_and_output(built):
    (fold,) = article(built, "toy/simulated").select("details.solution")
    assert fold.summary.text == "Show the solution"
    assert not fold.has_attr("open")
    assert "Multiply" in fold.text
    assert fold.select_one(".cell_output").text.strip() == "42"
    assert not fold.select(".tag_check")


def test_the_download_is_the_chapter_with_its_figures(built):
    text = (built / "out/html/_sources/toy/simulated.ipynb").read_text(encoding="utf-8")
    outputs = [each for cell in json.loads(text)["cells"] for each in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2
    assert not any(trace in text for trace in (MIME_TYPE, "papermill", "Show the", str(built)))


def test_the_teachers_page_has_the_time_that_each_chapter_took(built):
    rows = article(built, "teaching").select("tbody tr")
    *times, total = (row.select("td")[-1].text for row in rows)
    took = [
        round(nbformat.read(file, 4).metadata.papermill.duration)
        for file in sorted(built.glob("out/.meegfc/executed/toy/*.ipynb"), reverse=True)
    ]
    simulated, mixed, both = ("{}:{:02}".format(*divmod(s, 60)) for s in (*took, sum(took)))
    assert (times, total) == ([simulated, "not run", mixed], both)


def test_parallel_chapters_share_the_cores(built):
    executed = nbformat.read(built / "out/.meegfc/executed/toy/simulated.ipynb", 4)
    assert recorded(executed) == {"threads": "3"}


def test_a_chapter_without_its_data_says_why_it_is_empty(built):
    page = article(built, "toy/recorded")
    assert "meegfc fetch eegmat" in " ".join(page.select_one(".not-run").text.split())
    assert not page.select(".cell_output, .tag_remove-input")
    assert "/home/ada" not in page.text


def test_only_the_real_data_cells_of_a_mixed_chapter_are_left_out(built):
    page = article(built, "toy/mixed")
    assert [output.text.strip() for output in page.select(".cell_output")] == ["before", "after"]
    (notice,) = page.select(".not-run")
    assert "tag_real-data" in notice.find_next_sibling()["class"]


def test_strict_refuses_missing_data_before_anything_runs(copy, ran):
    with pytest.raises(InputError, match=r"--strict.*toy/mixed, toy/recorded.*eegmat is not in"):
        build_book(copy / "out", strict=True, root=copy)
    assert ran == []


def test_only_and_strict_concern_the_selected_chapters(copy, ran):
    build_book(copy / "out", only="*/sim*", scale="quick", strict=True, root=copy)
    assert ran == []
    assert article(copy, "toy/simulated").select("img")
    assert "--only" in article(copy, "toy/mixed").select_one(".not-run").text
    assert not article(copy, "toy/mixed").select(".cell_output")


def test_data_that_arrive_outdate_the_chapters_that_lacked_them(copy, ran, monkeypatch):
    fetched = []
    monkeypatch.setattr(meegfc_data, "fetch", lambda name: fetched.append(name) or copy / name)
    build_book(copy / "out", scale="quick", strict=True, root=copy)
    assert (fetched, sorted(ran)) == (["eegmat"], ["toy/mixed", "toy/recorded"])
    assert not article(copy, "toy/mixed").select(".not-run")


def test_only_what_changed_is_executed_again(tmp_path, ran, monkeypatch):
    def rebuild(**sources):
        ran.clear()
        for name, source in sources.items():
            (tmp_path / f"{name}.py").write_text(f"# %%\n{source}\n")
        notebooks = {name: read_notebook(tmp_path / f"{name}.py") for name in "ab"}
        chapters.execute_chapters(notebooks, tmp_path / "store", jobs=1, folders=[])
        return ran

    with pytest.raises(InputError, match="a failed"):
        rebuild(a="fail", b="1")
    assert rebuild(a="1") == ["a"]
    assert rebuild() == []
    assert rebuild(b="2") == ["b"]
    (tmp_path / "store" / "a.ipynb").write_text('{"cells": [')
    assert rebuild() == ["a"]
    monkeypatch.setattr(chapters, "code_fingerprint", lambda: "edited")
    assert rebuild() == ["a", "b"]


def test_a_broken_reference_names_its_cell_and_spares_the_site(copy, ran):
    before = contents(copy / "out" / "html")
    with (copy / "notebooks/toy/recorded.py").open("a") as file:
        file.write("\n# %% [markdown]\n# See {eq}`nowhere`.\n")
    with (copy / "book/index.md").open("a") as file:
        file.write("\n{func}`meegfc.nothing`\n")
    with pytest.raises(InputError) as caught:
        build_book(copy / "out", root=copy)
    assert "toy/recorded, cell 4 ('See {eq}`nowhere`.'): equation not found" in str(caught.value)
    assert "index.md, line" in str(caught.value)
    assert contents(copy / "out" / "html") == before
    assert ran == ["toy/simulated"]  # its scale has changed


def test_a_citation_needs_a_bibliography_on_its_page(copy, ran):
    (copy / "book/index.md").write_text("# Title\n\nSee {footcite:p}`toy`.\n")
    with pytest.raises(InputError, match=r"footbibliography.*index has none"):
        build_book(copy / "out", scale="quick", root=copy)


def test_a_warning_is_reported_once_and_fails_only_a_strict_build(copy, capsys):
    noisy = (
        "# %% [markdown]\n# # Noisy\n\n# %%\nimport sys\nprint('care' + 'ful', file=sys.stderr)\n"
    )
    (copy / "notebooks/toy/mixed.py").write_text(noisy + noisy.partition("\n\n")[2])
    build_book(copy / "out", scale="quick", root=copy)
    assert capsys.readouterr().err.count("careful") == 1
    assert "careful" not in article(copy, "toy/mixed").text
    with pytest.raises(InputError, match=r"toy/mixed, cell 2 \('import sys'\).*careful"):
        build_book(copy / "out", only="*/mixed", strict=True, root=copy)


def test_prose_at_odds_with_its_result_fails_a_strict_build_of_its_own_parameters(copy):
    (copy / "notebooks/toy/mixed.py").write_text(
        '# %% [markdown]\n# # Stale\n\n# %% tags=["parameters"]\nseed = 0\n\n'
        '# %% tags=["remove-input"]\nfrom meegfc.plots import expect\n'
        'expect(seed < 0, "it falls")\nexpect(seed >= 0, "it rises")\n'
    )
    with pytest.raises(InputError, match=r"toy/mixed, cell 3.*expects that it falls[^\n]*$"):
        build_book(copy / "out", only="*/mixed", strict=True, root=copy)
    build_book(copy / "out", only="*/mixed", seed=1, strict=True, root=copy)
    assert "expects that it falls" in article(copy, "toy/mixed").text
    assert "it rises" not in article(copy, "toy/mixed").text


def test_launch_buttons_lead_to_notebooks_that_install_the_package(built, copy, ran, monkeypatch):
    assert "mybinder" not in (built / "out/html/toy/simulated.html").read_text(encoding="utf-8")
    build_book(
        copy / "out", scale="quick", repository="https://github.com/lab/book.git@v1", root=copy
    )
    page = BeautifulSoup((copy / "out/html/toy/simulated.html").read_bytes(), "html.parser")
    assert {link["href"] for link in page.select(".dropdown-launch-buttons a")} == {
        "https://mybinder.org/v2/gh/lab/book/notebooks?urlpath=lab/tree/toy/simulated.ipynb",
        "https://colab.research.google.com/github/lab/book/blob/notebooks/toy/simulated.ipynb",
    }
    branch, archive = copy / "out/html/_sources", "https://github.com/lab/book/archive/v1.zip"
    assert Requirement((branch / "requirements.txt").read_text().strip()).url == archive

    commands, first = [], nbformat.read(branch / "toy/simulated.ipynb", 4).cells[0].source
    monkeypatch.setattr("subprocess.run", lambda command, check: commands.append(command))
    exec(first, {})
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    exec(first, {})
    assert [command[-1] for command in commands] == [f"meegfc @ {archive}"]


def test_publishing_replaces_old_pages_and_keeps_the_users_files(tmp_path):
    def build(folder, *names):
        site = tmp_path / folder / "html"
        site.mkdir(parents=True)
        for name in names:
            (site / name).write_text(folder)
        publish(site, tmp_path / "html")
        return {file.name: file.read_text() for file in (tmp_path / "html").glob("[!.]*")}

    build("first", "index.html", "old.html")
    (tmp_path / "html" / "CNAME").write_text("mine")
    assert build("second", "index.html") == {"index.html": "second", "CNAME": "mine"}
    with pytest.raises(InputError, match="CNAME is in the way"):
        build("third", "index.html", "CNAME")
    assert (tmp_path / "html" / "index.html").read_text() == "second"


@pytest.mark.parametrize(
    ("out", "options", "message"),
    [
        ("out", {"scale": "huge"}, "quick, book, paper"),
        ("out", {"repository": "https://example.org/a/b"}, "OWNER/NAME"),
        ("out", {"jobs": 0}, "at least 1"),
        ("out", {"only": "other/*"}, "toy/mixed, toy/recorded, toy/simulated"),
        ("book/site", {}, "outside the book's sources"),
        ("theirs", {}, "in the way"),
        ("theirs/html/index.html", {}, "writable folder"),
        ("busy", {}, "Another build"),
    ],
)
def test_bad_options_are_refused_before_anything_runs(tmp_path, ran, out, options, message):
    make_toy(tmp_path)
    (tmp_path / "theirs/html").mkdir(parents=True)
    (tmp_path / "theirs/html/index.html").touch()
    with FileLock(tmp_path / "busy/.meegfc/lock"), pytest.raises(InputError, match=message):
        build_book(tmp_path / out, root=tmp_path, **options)
    assert ran == []


def test_chapters_that_share_a_cache_do_not_run_together_while_others_wait():
    assert next_chapter(["a/two", "b/one", "b/two"], ["a/one"]) == "b/one"
    assert next_chapter(["a/two", "a/three"], ["a/one"]) == "a/two"
