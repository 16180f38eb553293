import math

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from meegfc import InputError
from meegfc.running.content import has_tag
from meegfc.running.parameters import parse_assignments
from meegfc.running.parameters_cell import dependants, inject, read_defaults

CELL = """\
seed: int = 0  # a comment with = in it
gain = 1.0
plot = True
label = "a=b"
freqs = (8.0, 16.0)
names = ["Cz"]
mixed = [2, 2.5]
bands = [(8, 12)]
limit = None
duration = 3 * 60
"""


def notebook_with(*sources):
    cells = [nbformat.v4.new_code_cell(each, metadata={"tags": ["parameters"]}) for each in sources]
    return nbformat.v4.new_notebook(cells=cells)


def arrives(*assignments, cell=CELL):
    """The variables that a kernel would hold after the injected cell."""
    notebook = notebook_with(cell)
    values = parse_assignments(list(assignments), read_defaults("toy", notebook))
    variables = {}
    for each in inject(notebook, values).cells:
        if not has_tag(each, "skip-execution"):
            exec(each.source, variables)
    return variables


@pytest.mark.parametrize(
    ("assignment", "expected"),
    [
        ("seed=-7", -7),
        ("gain=2", 2.0),
        ("gain=1e-3", 0.001),
        ("plot=False", False),
        ("plot=no", False),
        ("label=007", "007"),
        ("label=x=y", "x=y"),
        ("freqs=8,16", (8.0, 16.0)),
        ("freqs=[4]", (4.0,)),
        ("freqs=", ()),
        ("names=Fp1, 2", ["Fp1", "2"]),
        ("names=['a,b', 'c']", ["a,b", "c"]),
        ("mixed=1,1.5", [1.0, 1.5]),
        ("bands=[(1, 4), (4, 8)]", [(1, 4), (4, 8)]),
        ("limit=3", 3),
        ("limit=none", None),
        ("limit=data/a.edf", "data/a.edf"),
        ("limit=1e999", "1e999"),
        ("duration=30", 30),
    ],
)
def test_a_value_arrives_with_the_type_of_its_default(assignment, expected):
    assert repr(arrives(assignment)[assignment.partition("=")[0]]) == repr(expected)


@settings(derandomize=True, deadline=None)
@given(st.text(), st.floats().filter(math.isfinite))
def test_any_text_stays_text_and_any_number_is_exact(text, number):
    variables = arrives(f"label={text}", f"gain={number}")
    assert (variables["label"], variables["gain"]) == (text, number)


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["sead=1"], "no parameter 'sead'. Choose from: seed, gain, plot, label, freqs"),
        (["seed"], "NAME=VALUE"),
        (["seed=1.5"], "seed takes a whole number.*'1.5'"),
        (["gain=nan"], "finite number"),
        (["plot=maybe"], "true or false"),
        (["freqs=8,fast"], "freqs takes a finite number.*'fast'"),
        (["bands=alpha"], "a Python list"),
        (["seed=1", "seed=2"], "given twice"),
    ],
)
def test_bad_assignments_are_refused(assignments, message):
    with pytest.raises(InputError, match=message):
        arrives(*assignments)


@pytest.mark.parametrize(
    ("sources", "message"), [(["a = 1", "b = 2"], "only one cell"), (["a = = 1"], "valid Python")]
)
def test_an_unusable_parameters_cell_is_refused(sources, message):
    with pytest.raises(InputError, match=message):
        read_defaults("toy", notebook_with(*sources))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("x = 1\ny = x / 2", 4),
        ("x = 1; half = x / 2; y = half + 1", 5),
        ("x, z = 1, 3\ny = x + z", 11),
        ("x = z = 1\ny = x + z", 9),
        ("x, *rest = 1, 2, 3\ny = [x, *rest]", [8, 2, 3]),
        ("x = 1\ny = []\nif x > 5:\n    y.append(x)", [8]),
        ("x = 1\ny = 2\ny *= x", 16),
        ("if True:\n    x = 1\ny = x", 8),
        ("x = 1 / 0\ny = x", 8),
    ],
)
def test_what_is_computed_from_a_parameter_follows_it(cell, expected):
    assert arrives("x=8", cell=cell)["y"] == expected


def test_a_computed_value_can_itself_be_set_and_unpacked_ones_keep_their_types():
    cell = "low, high = 8.0, 13\nmiddle = (low + high) / 2\nwidth = high - middle"
    variables = arrives("low=4", "middle=10", cell=cell)
    assert repr([variables[name] for name in ("low", "middle", "width")]) == "[4.0, 10, 3]"
    assert dependants(notebook_with(cell), ["low"]) == ["middle = (low + high) / 2"]


@pytest.mark.parametrize("magic", ["%matplotlib inline", "!echo hello", "%%time", "x = !echo"])
def test_a_magic_hides_no_parameter(magic):
    assert read_defaults("toy", notebook_with(f"{magic}\nseed = 3"))["seed"] == 3
