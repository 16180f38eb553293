"""The cell tagged ``parameters``: the defaults that it assigns, and putting others in place."""

import ast
import re
from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from typing import Any

import nbformat
from nbformat import NotebookNode

from meegfc.core.errors import InputError
from meegfc.running.content import has_tag, locate, skip_cells


class Expression(str):
    """The source of a default that is computed, and whose type is therefore unknown."""


def read_defaults(name: str, notebook: NotebookNode) -> dict[str, Any]:
    """Return what the cell assigns, without running it."""
    cells = [cell for cell in notebook.cells if has_tag(cell, "parameters")]
    if len(cells) > 1:
        raise InputError(
            f"{locate(name, cells[1])}: only one cell may be tagged 'parameters', but "
            f"{len(cells)} are. Merge them."
        )
    try:
        return {name: value for each in _statements(notebook) for name, value in _assigned(each)}
    except SyntaxError as error:
        raise InputError(
            f"{locate(name, cells[0])}: the parameters cell must be valid Python, but its line "
            f"{error.lineno} is not ({error.msg})."
        ) from error


def dependants(notebook: NotebookNode, names: Collection[str]) -> list[str]:
    """The first line of each statement in the cell that uses one of `names`."""
    return [
        ast.unparse(statement).partition("\n")[0]
        for statement in _statements(notebook)
        if not _reads(statement).isdisjoint(names)
    ]


def inject(notebook: NotebookNode, values: Mapping[str, Any]) -> NotebookNode:
    """Copy `notebook`, with a cell that assigns `values` right after its parameters cell.

    If that cell computes something from one of them, the new cell takes its place and repeats it,
    with each value set as soon as its default would have been.
    """
    notebook = deepcopy(notebook)
    if not values:
        return notebook
    setting = {name: f"{name} = {value!r}" for name, value in values.items()}
    lines = list(setting.values())
    if dependants(notebook, values):
        lines = []
        for statement in _statements(notebook):
            assigned = dict(_assigned(statement))
            is_replaced = isinstance(statement, ast.Assign) and 0 < len(
                assigned.keys() & values
            ) == len(assigned)
            lines += [] if is_replaced else [ast.unparse(statement)]
            lines += [setting[name] for name in assigned if name in values]
        skip_cells(notebook, "parameters")
    cell = nbformat.v4.new_code_cell(
        "\n".join(lines), id="injected-parameters", metadata={"tags": ["injected-parameters"]}
    )
    position = [has_tag(each, "parameters") for each in notebook.cells].index(True)
    notebook.cells.insert(position + 1, cell)
    return notebook


def _statements(notebook: NotebookNode) -> list[ast.stmt]:
    source = next((cell.source for cell in notebook.cells if has_tag(cell, "parameters")), "")
    try:
        return ast.parse(source).body
    except SyntaxError:
        from IPython.core.inputtransformer2 import TransformerManager  # slow to import

        # These two magics run their cell as it is.
        source = re.sub(r"\A\s*%%(time|capture)\b.*", "", source)
        return ast.parse(TransformerManager().transform_cell(source)).body


def _assigned(statement: ast.AST) -> Iterator[tuple[str, Any]]:
    if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
        for target in getattr(statement, "targets", None) or [statement.target]:  # type: ignore[union-attr]
            yield from _unpacked(target, statement.value)
    elif isinstance(statement, ast.If | ast.Try | ast.ExceptHandler | ast.With):
        for child in ast.iter_child_nodes(statement):  # which branch runs is unknown
            yield from ((name, Expression(value)) for name, value in _assigned(child))


def _unpacked(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, Any]]:
    if isinstance(target, ast.Name):
        try:
            yield target.id, ast.literal_eval(value)
        except (ValueError, TypeError):
            yield target.id, Expression(ast.unparse(value))
    elif isinstance(target, ast.Tuple | ast.List):
        items = value.elts if isinstance(value, ast.Tuple | ast.List) else []
        if any(isinstance(each, ast.Starred) for each in [*target.elts, *items]):
            names = (each.id for each in ast.walk(target) if isinstance(each, ast.Name))
            yield from ((name, Expression(f"part of {ast.unparse(value)}")) for name in names)
            return
        for k, each in enumerate(target.elts):
            item = items[k] if k < len(items) else ast.Subscript(value, ast.Constant(k))
            yield from _unpacked(each, item)


def _reads(statement: ast.stmt) -> set[str]:
    nodes = list(ast.walk(statement))
    names = {
        each.id for each in nodes if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Load)
    }
    if "get_ipython" in names:  # a magic takes its arguments as text
        names |= set(re.findall(r"\w+", ast.unparse(statement)))
    return names
