"""The wheel, the environment files and the order of imports."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from inspect import signature
from pathlib import Path

import jupytext
import pytest
import xarray as xr
import yaml
from hatchling.builders.wheel import WheelBuilder
from jupytext.cli import jupytext as jupytext_command
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from rattler import MatchSpec

from meegfc import cli

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder into which pip has put a fresh wheel, whose sources are gone by then."""
    folder = tmp_path_factory.mktemp("wheel")
    checkout = folder / "checkout"
    for part in ("helpers", "data_fetch", "book", "notebooks"):
        shutil.copytree(ROOT / part, checkout / part)
    for file in ("pyproject.toml", "README.md", "LICENSE", "LICENSE-TEXT"):
        shutil.copy(ROOT / file, checkout)
    (checkout / "notebooks/hipp2012/hubs.ipynb").touch()  # as pairing leaves one
    (wheel,) = WheelBuilder(str(checkout)).build(directory=str(folder), versions=["standard"])
    shutil.rmtree(checkout)
    options = "--quiet", "--no-index", "--no-deps", "--no-compile", "--disable-pip-version-check"
    pip = sys.executable, "-m", "pip", "install", *options, "--target", folder / "site", wheel
    subprocess.run(pip, check=True)
    return folder / "site"


@pytest.fixture
def from_wheel(installed, tmp_path):
    """Run the installed command. The dependencies are this environment's own."""

    def run(*words):
        environment = os.environ | {"PYTHONPATH": str(installed)}
        command = [installed / "bin" / "meegfc", *words]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)

    return run


def test_the_wheel_holds_every_source_and_nothing_else(installed):
    def files(folder):
        found = (file for file in folder.rglob("*") if file.is_file())
        local = {"__pycache__", ".ipynb_checkpoints", "_build"}
        return {file.relative_to(folder).as_posix() for file in found if not local & {*file.parts}}

    wanted = files(ROOT / "helpers") | files(ROOT / "data_fetch")
    for part in "book", "notebooks":
        wanted |= {f"meegfc/_content/{part}/{name}" for name in files(ROOT / part)}
    wanted = {name for name in wanted if "/builder/" not in name}
    wanted |= {f"meegfc_book/{name}" for name in files(ROOT / "book/builder/meegfc_book")}
    shipped = {name for name in files(installed) if re.match(r"meegfc(_data|_book)?/", name)}
    assert shipped == {name for name in wanted if not name.endswith(".ipynb")}


def test_a_notebook_sees_the_wheel_and_not_the_checkout(from_wheel, installed, tmp_path):
    (tmp_path / "where.py").write_text(
        "import meegfc, meegfc_data\n"
        "from meegfc.running.content import content_root\n"
        "meegfc.record(paths=[meegfc.__file__, meegfc_data.__file__, str(content_root())])\n"
    )
    from_wheel("run", "where.py", "--out", "out")
    paths = json.loads((tmp_path / "out/results.json").read_text())["results"]["paths"]
    assert [Path(path).is_relative_to(installed) for path in paths] == [True] * 3


def test_a_chapter_runs_from_the_wheel(from_wheel, tmp_path):
    from_wheel("run", "huang2018/references", "-p", "n_pairs=2", "--out", "out")
    results = json.loads((tmp_path / "out/results.json").read_text())["results"]
    errors = results["error_by_truncation"]
    assert 0 < errors["0.01"] < errors["average"]
    assert "<meegfc-references" in (tmp_path / "out/references.ipynb").read_text(encoding="utf-8")


def test_a_real_recording_is_analysed_from_the_wheel(from_wheel, real_data, tmp_path):
    recording = real_data("eegmat/Subject03_1.edf")
    from_wheel("analyze", recording, "--freqs", "11", "--spacing", "30", "--out", "out")
    result = xr.load_dataset(tmp_path / "out/Subject03_1/envelope.nc")
    assert 0 < result.correlation.mean() < result.plain_correlation.mean()
    assert "Subject03_1" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_the_pages_workflow_publishes_what_the_make_targets_build_and_check():
    jobs = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_text())["jobs"]
    *steps, upload = jobs["build"]["steps"]
    targets = [step["run"].split()[1] for step in steps if step.get("run", "").startswith("make ")]
    assert targets == ["book", "test-site"]
    assert all(f"\n{target}:" in (ROOT / "Makefile").read_text() for target in targets)
    assert Path(upload["with"]["path"]) == signature(cli.book).parameters["out"].default / "html"
    assert jobs["publish"]["needs"] == "build"


def test_the_conda_environment_agrees_with_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = map(Requirement, reversed(PROJECT["dependencies"]))  # a platform's own limit is later
    wanted = {each.name: str(each.specifier) for each in listed}
    newest = max(int(each.split(".")[1]) for each in PROJECT["classifiers"] if ":: 3." in each)
    wanted |= {"python": f"{PROJECT['requires-python']},<3.{newest + 1}"}
    wanted |= {"pip": None, "netcdf4": None}
    for spec in (MatchSpec(line, strict=True) for line in conda):
        assert spec.version == wanted[spec.name.normalized.removesuffix("-base")]
    *_, editable = pip["pip"]
    assert editable.removeprefix("--editable .").strip("[]") in PROJECT["optional-dependencies"]


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    pins = {}
    for pin in map(Requirement, (ROOT / "constraints.txt").read_text().splitlines()):
        assert pin.url is None
        pins.setdefault(pin.name, []).extend(each.version for each in pin.specifier)
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            versions = pins.get(canonicalize_name(wanted.name))
            assert versions, f"{wanted.name} has no pin: run make constraints"
            holds = any if wanted.marker else all
            assert holds(version in wanted.specifier for version in versions), wanted


@pytest.mark.parametrize(
    ("darwin", "wanted"), [("21.6.0", False), ("23.1.0", False), ("24.0.0", True)]
)
def test_only_an_old_macos_goes_without_mne_connectivity(darwin, wanted):
    (needed,) = (
        Requirement(each) for each in PROJECT["dependencies"] if "mne-connectivity" in each
    )
    mac = {"sys_platform": "darwin", "platform_version": f"Darwin Kernel Version {darwin}: Mon"}
    assert needed.marker.evaluate(mac) == wanted
    assert needed.marker.evaluate({"sys_platform": "win32"})


def test_pairing_keeps_the_declared_data_and_the_tags(tmp_path):
    shutil.copy(ROOT / "notebooks/jupytext.toml", tmp_path)
    chapter = Path(shutil.copy(ROOT / "tests/builder/toy_book/notebooks/toy/mixed.py", tmp_path))
    jupytext_command(["--sync", "--quiet", str(chapter)])
    chapter.unlink()
    jupytext_command(["--sync", "--quiet", str(chapter.with_suffix(".ipynb"))])
    notebook = jupytext.read(chapter)
    assert notebook.metadata.meegfc == {"data": ["eegmat"]}
    assert notebook.cells[2].metadata.tags == ["real-data"]


def test_folders_import_in_the_order_that_the_data_flows():
    command = [shutil.which("lint-imports", path=Path(sys.executable).parent), "--no-cache"]
    finished = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout
