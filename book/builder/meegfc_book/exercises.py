"""A chapter's exercises, and the edition of it in which a student answers them."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field
from textwrap import indent

import nbformat
from nbformat import NotebookNode

from meegfc.running.content import has_tag

_SCOPES = ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp


@dataclass
class Exercise:
    """The cell that asks, and those that follow it up to the next exercise."""

    question: NotebookNode
    solution: list[NotebookNode] = field(default_factory=list)
    checks: list[NotebookNode] = field(default_factory=list)

    @property
    def answers(self) -> list[str]:
        """The names that the checks take from the solution, which a student has to define."""
        return sorted(defined_names(self.solution) & needed_names(self.checks))


def find_exercises(notebook: NotebookNode) -> list[Exercise]:
    """The exercises of a chapter whose prose is still MyST."""
    exercises: list[Exercise] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and ":class: exercise" in cell.source:
            exercises.append(Exercise(cell))
        elif exercises and has_tag(cell, "solution"):
            exercises[-1].solution.append(cell)
        elif exercises and has_tag(cell, "check"):
            exercises[-1].checks.append(cell)
    return exercises


def label_solutions(notebook: NotebookNode) -> None:
    """Say in the cells what only the site would show, and fold the checks, which hold hints."""
    for cell in notebook.cells:
        for tag, label in ("solution", "Solution"), ("check", "Check your answer"):
            if cell.cell_type == "code" and has_tag(cell, tag):
                cell.source = f"# {label}\n{cell.source}"
        if has_tag(cell, "check"):
            cell.metadata.jupyter = {"source_hidden": True}


def remove_solutions(notebook: NotebookNode) -> None:
    """Put room for an answer in place of each solution. A check waits until it has an answer."""
    room = {}
    for exercise in find_exercises(notebook):
        answers = exercise.answers
        room[exercise.question.id] = [
            _answer_cell(exercise, "code", _blanks(exercise)),
            _answer_cell(exercise, "markdown", "*Your explanation:*"),
        ]
        for cell in exercise.checks if answers else []:
            names = " and ".join(answers)
            # Inside the guard, the praise is skipped with a check that does not apply.
            margin = " " * (8 if cell.source.startswith("with self_check") else 4)
            cell.source = (
                f"if {' or '.join(f'{name} is ...' for name in answers)}:\n"
                f'    print("Not answered yet: define {names} above, and run that cell.")\n'
                f"else:\n{indent(cell.source, '    ')}\n"
                f'{margin}print("Your answer passes the check.")'
            )
    kept = [cell for cell in notebook.cells if not has_tag(cell, "solution")]
    notebook.cells = [each for cell in kept for each in (cell, *room.get(cell.id, []))]


def _answer_cell(exercise: Exercise, kind: str, source: str) -> NotebookNode:
    new = nbformat.v4.new_code_cell if kind == "code" else nbformat.v4.new_markdown_cell
    return new(source, id=f"{exercise.question.id}-{kind}", metadata={"tags": ["answer"]})


def _blanks(exercise: Exercise) -> str:
    # A blank also hides any value that the chapter gave to the same name further up.
    hints = {
        each.name: f"  # replace this line by: def {each.name}({ast.unparse(each.args)}):"
        for each in _statements(exercise.solution)
        if isinstance(each, ast.FunctionDef)
    }
    blanks = [f"{name} = ...{hints.get(name, '')}" for name in exercise.answers]
    return "\n".join(["# Your answer", *blanks])


def defined_names(cells: Iterable[NotebookNode]) -> set[str]:
    """The global names that the cells assign, define or import."""
    return {name for statement in _statements(cells) for name in _binds(statement)}


def needed_names(cells: Iterable[NotebookNode]) -> set[str]:
    """The global names that the cells read before they have defined them."""
    needed: set[str] = set()
    defined: set[str] = set()
    for statement in _statements(cells):
        # A loop or a block may read what it has just bound. An assignment reads first.
        own = _binds(statement) if hasattr(statement, "body") else set()
        needed |= _reads(statement) - defined - own
        defined |= _binds(statement)
    return needed


def _statements(cells: Iterable[NotebookNode]) -> list[ast.stmt]:
    return [s for cell in cells if cell.cell_type == "code" for s in ast.parse(cell.source).body]


def _binds(node: ast.AST) -> set[str]:
    match node:
        case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
            return {name}
        case ast.FunctionDef() | ast.ClassDef():
            return {node.name}
        case ast.alias():
            return {node.asname or node.name.partition(".")[0]}
    return set() if isinstance(node, _SCOPES) else _binds_within(node)


def _binds_within(node: ast.AST) -> set[str]:
    return {name for child in ast.iter_child_nodes(node) for name in _binds(child)}


def _reads(node: ast.AST) -> set[str]:
    match node:
        case ast.Name(id=name, ctx=ast.Load()):
            return {name}
        case ast.AugAssign(target=ast.Name(id=name)):
            return {name} | _reads(node.value)
    names = {name for child in ast.iter_child_nodes(node) for name in _reads(child)}
    return names - _binds_within(node) if isinstance(node, _SCOPES) else names
