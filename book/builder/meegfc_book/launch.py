"""Buttons that open a chapter on Binder or Colab, and what those services need.

Both open notebooks from GitHub alone, so the site's downloads are published as a branch.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import nbformat
import yaml
from nbformat import NotebookNode

from meegfc.core.errors import InputError

BRANCH = "notebooks"

_INSTALL = """\
# Installs the book's package where it is missing, as on Colab.
import importlib.util
import subprocess
import sys

if importlib.util.find_spec("meegfc") is None:
    package = "{package}"
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", package], check=True)
    importlib.invalidate_caches()
    print("Installed. If an import fails below, restart the kernel and run all cells again.")"""


@dataclass(frozen=True)
class Launch:
    """A repository on GitHub, and the commit from which the package is installed."""

    url: str
    commit: str

    @classmethod
    def named(cls, text: str) -> Self:
        """Read ``OWNER/NAME`` or the repository's address, with or without ``@COMMIT``."""
        pattern = r"(?:https://github\.com/)?([\w-]+/[\w.-]+?)(?:\.git)?/?(?:@([\w./-]+))?"
        if not (match := re.fullmatch(pattern, text, re.ASCII)):
            raise InputError(
                f"--repository must name one on GitHub as OWNER/NAME or OWNER/NAME@COMMIT, but got "
                f"{text!r}."
            )
        return cls(f"https://github.com/{match[1]}", match[2] or "HEAD")

    @property
    def archive(self) -> str:
        return f"{self.url}/archive/{self.commit}.zip"

    def add_buttons(self, configuration: Path) -> None:
        settings = yaml.safe_load(configuration.read_text(encoding="utf-8"))
        settings["repository"] = {"url": self.url, "branch": BRANCH}
        settings["launch_buttons"] = {
            "notebook_interface": "jupyterlab",
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com",
        }
        configuration.write_text(yaml.safe_dump(settings), encoding="utf-8")

    def installing_cell(self) -> NotebookNode:
        source = _INSTALL.format(package=f"meegfc @ {self.archive}")
        return nbformat.v4.new_code_cell(source, id="install")

    def write_environment(self, folder: Path) -> None:
        """The two files from which Binder builds its image."""
        (folder / "requirements.txt").write_text(f"meegfc[lab] @ {self.archive}\n", "utf-8")
        (folder / "runtime.txt").write_text("python-3.12\n", "utf-8")
