"""``meegfc notebooks``, and what it demands of every chapter's exercises."""

import builtins
import re
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import jupytext
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from meegfc import InputError
from meegfc.running.content import content_root, find_chapters, has_tag, read_notebook
from meegfc.running.run import run_notebook
from meegfc_book.exercises import defined_names, find_exercises, needed_names, remove_solutions
from meegfc_book.handouts import write_notebooks
from meegfc_book.plain_markdown import make_plain
from meegfc_book.quizzes import expand_quizzes

TOY = Path(__file__).parent / "toy_book"
CHAPTERS = find_chapters(content_root())
read_chapter = cache(lambda name: read_notebook(CHAPTERS[name]))
every_chapter = pytest.mark.parametrize("name", CHAPTERS)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture(scope="module")
def handed_out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "for students"
    command = [sys.executable, "-m", "meegfc", "notebooks", folder, "--student"]
    assert f"written: {len(CHAPTERS)}." in subprocess.check_output(command, text=True)
    return folder


@pytest.mark.parametrize("name", [name for name in CHAPTERS if not name.endswith("/overview")])
def test_each_exercise_has_a_solution_and_a_check_of_the_names_that_it_asks_for(name):
    notebook = read_chapter(name)
    exercises = find_exercises(notebook)
    assert len(exercises) >= 2
    assert sum(cell.source.count(":class: quiz") for cell in notebook.cells) >= 2
    for exercise in exercises:
        assert exercise.answers, f"No check reads a solution of:\n{exercise.question.source}"
        assert all("assert " in cell.source for cell in exercise.checks)
        for answer in exercise.answers:
            assert re.search(rf"`{answer}[`(]", exercise.question.source), f"{answer} is not named"
    tagged = [
        cell for cell in notebook.cells if has_tag(cell, "solution") or has_tag(cell, "check")
    ]
    assert len(tagged) == sum(len(each.solution + each.checks) for each in exercises)


@every_chapter
def test_nothing_but_its_own_check_depends_on_a_solution(name):
    notebook = read_chapter(name)
    own = {cell.id: set(each.answers) for each in find_exercises(notebook) for cell in each.checks}
    of_exercises = defined_names(c for e in find_exercises(notebook) for c in e.solution + e.checks)
    available = set(dir(builtins))
    for cell in notebook.cells:
        if has_tag(cell, "solution"):
            # A student's copy has another value under these names, or none.
            available -= defined_names([cell])
            continue
        lacking = (needed_names([cell]) & of_exercises) - available - own.get(cell.id, set())
        assert not lacking, f"{cell.id} needs {lacking} from an exercise"
        if not has_tag(cell, "check"):  # an unanswered check defines nothing
            available |= defined_names([cell])


@every_chapter
def test_a_students_pair_agrees_and_holds_no_solution_and_no_myst(name, handed_out):
    notebook = nbformat.read(handed_out / f"{name}.ipynb", 4)
    nbformat.validate(notebook)
    script = jupytext.read(handed_out / f"{name}.py")
    assert script.metadata.jupytext.formats == "ipynb,py:percent"
    assert [cell.source for cell in script.cells] == [cell.source for cell in notebook.cells]
    assert script.metadata.kernelspec.name == notebook.metadata.kernelspec.name == "python3"
    for cell in [*notebook.cells, *script.cells]:
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == has_tag(
            cell, "check"
        )
    source = read_chapter(name)
    assert script.metadata.get("meegfc", {}) == source.metadata.meegfc

    solutions = {cell.source for cell in source.cells if has_tag(cell, "solution")}
    for cell in notebook.cells:
        assert not any(solution in cell.source for solution in solutions)
        assert not re.findall(r"\{[a-z:]+\}+`|(?:```|:::)\{|:class:|\$\$ \(", cell.source)
        if cell.cell_type == "code":
            compile(cell.source, name, "exec")
        for link in re.findall(r"\]\((\S+\.ipynb)\)", cell.source):
            assert ((handed_out / name).parent / link).is_file()
    assert f"({name}.ipynb)" in (handed_out / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("code", "needed", "defined"),
    [
        ("a = a + b", "a b", "a"),
        ("a = 1\nb += a", "b", "a b"),
        ("a = [k * b for k in c]", "b c", "a"),
        ("def f(a, b=c):\n    d = a\n    return d + e", "c e", "f"),
        ("for a, b in c:\n    d[a] = lambda k: k + b", "c d", "a b"),
        ("import a.b\nfrom c import d as e\nf'{a}{g}'", "g", "a e"),
    ],
)
def test_names_are_told_apart_by_scope_and_order(code, needed, defined):
    cells = [new_code_cell(code)]
    assert (needed_names(cells), defined_names(cells)) == (
        set(needed.split()),
        set(defined.split()),
    )


def test_a_check_waits_for_an_answer_and_then_judges_it(capsys):
    notebook = new_notebook(
        cells=[
            new_markdown_cell("```{admonition} Exercise\n:class: exercise\nWrite `twice(x)`.\n```"),
            new_code_cell("def twice(x):\n    return 2 * x", metadata={"tags": ["solution"]}),
            new_code_cell("assert twice(3) == 6, 'Double it.'", metadata={"tags": ["check"]}),
        ]
    )
    remove_solutions(notebook)
    blank, check = (cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert "def twice(x):" in blank and "2 * x" not in blank

    exec(f"{blank}\n{check}", {"twice": "left over from the chapter"})
    assert capsys.readouterr().out.startswith("Not answered yet: define twice")
    with pytest.raises(AssertionError, match="Double it"):
        exec(check, {"twice": lambda x: x * x})
    assert not capsys.readouterr().out
    exec(check, {"twice": lambda x: x + x})
    assert "passes" in capsys.readouterr().out


def test_a_check_that_does_not_apply_praises_no_answer(capsys):
    check = "with self_check():\n    assert x == 1"
    notebook = new_notebook(
        cells=[
            new_markdown_cell("```{admonition} Exercise\n:class: exercise\nFind `x`.\n```"),
            new_code_cell("x = 1", metadata={"tags": ["solution"]}),
            new_code_cell(check, metadata={"tags": ["check"]}),
        ]
    )
    remove_solutions(notebook)
    for x in 1, 2:
        exec(notebook.cells[-1].source, {"x": x, "self_check": lambda: suppress(AssertionError)})
    assert capsys.readouterr().out.count("passes") == 1


def test_an_unanswered_notebook_runs_to_its_end(tmp_path):
    write_notebooks(tmp_path / "class", student=True, root=TOY)
    executed = run_notebook(str(tmp_path / "class/toy/simulated.ipynb"), [], tmp_path / "out")
    (check,) = (cell for cell in nbformat.read(executed, 4).cells if has_tag(cell, "check"))
    assert check.outputs[0].text.startswith("Not answered yet")


def test_references_and_citations_are_spelt_out():
    text = (
        "$$\na\n$$ (first)\n\n$$\nb\n$$ (second)\n\n"
        "{footcite:t}`hipp2012` use {eq}`second` {footcite:p}`yao2001,goldberger2000`.\n\n"
        "```{admonition} Mind\n:class: tip\nSee {doc}`orthogonalization`,\n\n"
        "{doc}`this <../foundations/cleaning>` and {doc}`../manual/data`.\n```\n\n"
        "```{footbibliography}\n```"
    )
    notebook = new_notebook(cells=[new_markdown_cell(text)])
    make_plain(notebook, "hipp2012/hubs", content_root(), link_chapters=True)
    *paragraphs, references = notebook.cells[0].source.split("\n\n")
    assert paragraphs == [
        "$$\na\n\\tag{1}\n$$",
        "$$\nb\n\\tag{2}\n$$",
        "Hipp et al. (2012) use (2) (Yao, 2001; Goldberger et al., 2000).",
        "> **Mind**\n>\n> See [Orthogonalisation](../hipp2012/orthogonalization.ipynb),\n>\n"
        "> [this](../foundations/cleaning.ipynb) and the book's page “Open data sets”.",
    ]
    goldberger, hipp, _ = references.splitlines()
    assert "PhysioBank, PhysioToolkit" in goldberger
    assert hipp.endswith("Nature Neuroscience, 15, 884–890. <https://doi.org/10.1038/nn.3101>")


@pytest.mark.parametrize(
    "answers", ["- [x] A\n  > a", "- [x] A\n  > a\n- [ ] B", "- [ ] A\n  > a\n- [ ] B\n  > b"]
)
def test_a_quiz_without_a_choice_feedback_or_a_right_answer_is_refused(answers):
    with pytest.raises(InputError, match=r"A quiz needs.*Which"):
        expand_quizzes(f"```{{admonition}} Q\n:class: quiz\nWhich?\n\n{answers}\n```", myst=True)


def test_a_handouts_quiz_folds_its_feedback_behind_a_summary_of_one_line():
    quiz = "```{admonition} Q\n:class: quiz\nWhich?\n\n- [ ] $a$\n  > Odd.\n- [x] b\n  > Even.\n```"
    text = expand_quizzes(quiz, myst=False)
    assert text.startswith("**Q.** Which?\n\n**A.** $a$\n\n**B.** b\n\n")
    assert re.search(r"<summary>.*B.*</summary>\n\n\*\*Correct.\*\* Even.\n\n</details>$", text)


def test_the_teachers_edition_keeps_the_solutions(tmp_path):
    write_notebooks(tmp_path, root=TOY)
    assert "# Solution\nanswer = 6 * 7" in (tmp_path / "toy/simulated.py").read_text("utf-8")


def test_edits_survive_and_only_missing_chapters_return(tmp_path):
    write_notebooks(tmp_path, student=True, root=TOY)
    (tmp_path / "README.md").write_text("My notes")
    (tmp_path / "toy/simulated.py").write_text("answer = 41")
    for file in "simulated.ipynb", "mixed.py", "mixed.ipynb":
        (tmp_path / "toy" / file).unlink()
    before = contents(tmp_path)

    written, kept = write_notebooks(tmp_path, student=True, root=TOY)
    assert (written, kept) == (["toy/mixed"], ["toy/recorded", "toy/simulated"])
    after = contents(tmp_path)
    assert before.items() <= after.items()
    assert {file.name for file in after.keys() - before.keys()} == {"mixed.py", "mixed.ipynb"}


@pytest.mark.parametrize("student", [False, True])
@pytest.mark.parametrize("lost", ["simulated.py", "simulated.ipynb"])
def test_the_two_editions_never_share_a_folder(tmp_path, student, lost):
    write_notebooks(tmp_path, student=not student, root=TOY)
    (tmp_path / "toy" / lost).unlink()
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"with solutions or without.*Choose another folder"):
        write_notebooks(tmp_path, student=student, root=TOY)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("folder", ["toy", "toy/inside", "."])
def test_a_file_in_the_way_is_refused(tmp_path, folder):
    (tmp_path / "toy").write_text("mine")
    with pytest.raises(InputError, match="writable folder"):
        write_notebooks(tmp_path / folder, root=TOY)
    assert contents(tmp_path) == {tmp_path / "toy": b"mine"}
