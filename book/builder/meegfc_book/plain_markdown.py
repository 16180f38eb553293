"""Rewriting a chapter's MyST as the Markdown that any notebook viewer shows."""

import posixpath
import re
from functools import cache
from pathlib import Path
from textwrap import indent

from nbformat import NotebookNode
from pybtex.database import BibliographyData, Entry, parse_string
from pybtex.richtext import Text

from meegfc_book.quizzes import expand_quizzes

_ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
_DIRECTIVE = re.compile(r"(?ms)^(`{3,}|:{3,})\{([\w-]+)\} *([^\n]*)\n((?::\w[^\n]*\n)*)(.*?)^\1$")
_EQUATION_END = re.compile(r"(?m)^\$\$ \((\S+)\)$")


def make_plain(notebook: NotebookNode, name: str, root: Path, *, link_chapters: bool) -> None:
    """Spell out the references, citations and boxes of the chapter `name`, in place.

    `root` holds the book's sources. Links lead to the notebooks of other chapters, if
    `link_chapters` says that they will be there.
    """
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    whole = "\n".join(cell.source for cell in prose)
    numbers = {label: n for n, label in enumerate(_EQUATION_END.findall(whole), start=1)}
    cited: dict[str, Entry] = {}

    def role(match: re.Match[str]) -> str:
        kind, target = match.groups()
        if kind == "eq":
            return f"({numbers[target]})" if target in numbers else f"“{target}”"
        if kind.startswith("footcite"):
            entries = _bibliography((root / "book" / "references.bib").read_text("utf-8")).entries
            works = {key.strip(): entries[key.strip()] for key in target.split(",")}
            cited.update(works)
            return _citation(list(works.values()), in_sentence=kind == "footcite:t")
        text, _, explicit = target.removesuffix(">").partition(" <")
        if kind != "doc":
            return text if explicit or kind == "term" else f"`{text}`"
        relative = explicit or text
        page = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative)).lstrip("/")
        title = text if explicit else title_of(root, page)
        if link_chapters and (root / "notebooks" / f"{page}.py").exists():
            return f"[{title}](../{page}.ipynb)"
        return f"the book's page “{title}”"

    def directive(match: re.Match[str]) -> str:
        _, kind, title, options, body = match.groups()
        if kind == "footbibliography":
            return "\n".join(sorted(f"- {_reference(entry)}" for entry in cited.values()))
        if "exercise" in options or "problem" in options:
            return f"### {title}\n\n{body.rstrip()}"
        box = f"**{title or kind.capitalize()}**\n\n{body.rstrip()}"
        # Jupyter would take a quotation's marks for part of a displayed formula.
        return box if "$$" in box else indent(box, "> ", lambda _: True).replace("> \n", ">\n")

    for cell in prose:
        cell.source = _ROLE.sub(role, expand_quizzes(cell.source, myst=False))
        cell.source = _EQUATION_END.sub(lambda m: f"\\tag{{{numbers[m[1]]}}}\n$$", cell.source)
    for cell in prose:  # only now are all the citations known
        cell.source = _DIRECTIVE.sub(directive, cell.source)


def title_of(root: Path, page: str) -> str:
    """The first heading of a chapter, or of a page of prose."""
    sources = (root / "notebooks" / f"{page}.py", "# # "), (root / "book" / f"{page}.md", "# ")
    for file, mark in sources:
        if file.exists() and (heading := re.search(f"(?m)^{mark}(.*)", file.read_text("utf-8"))):
            return heading[1]
    return page


@cache
def _bibliography(text: str) -> BibliographyData:
    return parse_string(text, "bibtex")


def _citation(works: list[Entry], *, in_sentence: bool) -> str:
    if in_sentence:
        return " and ".join(f"{_authors(work)} ({work.fields['year']})" for work in works)
    return f"({'; '.join(f'{_authors(work)}, ' + work.fields['year'] for work in works)})"


def _authors(work: Entry) -> str:
    names = [" ".join(each.prelast_names + each.last_names) for each in work.persons["author"]]
    many = len(names) > 2 or "others" in names
    return _unicode(f"{names[0]} et al." if many else " and ".join(names))


def _reference(work: Entry) -> str:
    fields = {name.lower(): _unicode(value) for name, value in work.fields.items()}
    where = ", ".join(fields[k] for k in ("journal", "publisher", "volume", "pages") if k in fields)
    link = f" <https://doi.org/{work.fields['doi']}>" if "doi" in fields else ""
    return f"{_authors(work)} ({fields['year']}). {fields['title']}. {where}.{link}"


def _unicode(latex: str) -> str:
    return str(Text.from_latex(latex))
