"""New values for a notebook's parameters, given as text.

papermill's own handling accepts unknown names and turns tuples into strings.
"""

import ast
import math
import re
from collections.abc import Mapping
from typing import Any

from meegfc.core.errors import InputError
from meegfc.running.parameters_cell import Expression

_ITEM = re.compile(r"""\s*(?:'[^']*'|"[^"]*")(?=\s*(?:,|$))|(?:\[[^\]]*\]|\([^)]*\)|[^,])+""")
_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_KINDS = {bool: "true or false", int: "a whole number", float: "a finite number"}


def parse_assignments(assignments: list[str], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Turn ``NAME=VALUE`` strings into values that have the types of their defaults."""
    values = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        name = name.strip()
        if not equals:
            raise InputError(f"A parameter is given as NAME=VALUE, but got {assignment!r}.")
        if name not in defaults:
            remedy = (
                f"Choose from: {', '.join(defaults)}."
                if defaults
                else "It has none: assign their defaults in a cell tagged 'parameters'."
            )
            raise InputError(f"The notebook has no parameter {name!r}. {remedy}")
        if name in values:
            raise InputError(f"A parameter may be given once, but {name!r} is given twice.")
        values[name] = parse_value(name, text, defaults[name])
    return values


def parse_grid(axes: list[str], defaults: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Turn ``NAME=V1,V2`` strings into lists of values. Brackets or quotes protect a comma."""
    grid: dict[str, list[Any]] = {}
    for axis in axes:
        name, equals, text = axis.partition("=")
        items = [item.strip() for item in _ITEM.findall(text) if item.strip()]
        if not (equals and items) or name.strip() in grid:
            raise InputError(
                f"Each swept parameter is given once, as NAME=V1,V2, but got {axis!r}."
            )
        unquoted = (item[1:-1] if re.fullmatch(r"'.*'|\".*\"", item) else item for item in items)
        values = [
            parse_assignments([f"{name}={item}"], defaults)[name.strip()] for item in unquoted
        ]
        grid[name.strip()] = list({repr(value): value for value in values}.values())
    if not grid:
        raise InputError("A sweep needs a parameter to vary. Give one as -g NAME=V1,V2.")
    return grid


def parse_value(name: str, text: str, default: Any) -> Any:
    """Read `text` as a value of the type of `default`. It is never run as code."""
    if default is None or isinstance(default, Expression):
        return _guess(text)
    if isinstance(default, str):
        return text
    if isinstance(default, list | tuple) and not any(map(_is_container, default)):
        return type(default)(parse_value(name, item, _item(default)) for item in _split(text))

    value: Any
    if isinstance(default, bool):
        value = _BOOLEANS.get(text.strip().lower())
    elif isinstance(default, int | float):
        value = _number(text, type(default))
    else:
        value = _guess(text)
    if type(value) is not type(default):
        kind = _KINDS.get(type(default), f"a Python {type(default).__name__}")
        raise InputError(f"{name} takes {kind}, such as {default!r}, but got {text!r}.")
    return value


def _number(text: str, kind: type) -> Any:
    try:
        value = kind(text)
        return value if math.isfinite(value) else None
    except (ValueError, OverflowError):
        return None


def _guess(text: str) -> Any:
    """A Python literal if `text` is one, and otherwise the text itself."""
    try:
        value = ast.literal_eval(text.strip().capitalize() if _is_keyword(text) else text)
        ast.literal_eval(repr(value))  # 1e999 is a literal, but its repr cannot be injected
    except (ValueError, TypeError, SyntaxError):
        return text
    return value


def _is_keyword(text: str) -> bool:
    return text.strip().lower() in ("none", "true", "false")


def _is_container(value: Any) -> bool:
    return isinstance(value, list | tuple | dict | set)


def _item(default: list | tuple) -> Any:
    """An item that stands for all of `default`'s, or None if they share no type."""
    kinds = {type(item) for item in default}
    if kinds == {int, float}:
        return float(default[0])
    return default[0] if len(kinds) == 1 else None


def _split(text: str) -> list[str]:
    """The items of ``8,16``, ``[8, 16]`` or ``('a', 'b')``."""
    text = text.strip()
    if text[:1] + text[-1:] in ("[]", "()"):
        if isinstance(items := _guess(text), list | tuple):
            return [str(item) for item in items]
        text = text[1:-1]
    return [item.strip() for item in text.split(",") if item.strip()]
