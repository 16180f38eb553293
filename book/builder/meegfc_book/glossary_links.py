"""A Sphinx extension that links each term of the glossary where a page first uses it."""

import re
from functools import cache
from pathlib import Path

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

# These have an everyday sense too, so the writer links them with the term role.
_AMBIGUOUS = {"degree", "elbow", "inverse", "rank", "reference", "seed", "state", "sweep"}
_NOT_PROSE = nodes.reference, pending_xref, nodes.literal, nodes.math, nodes.raw, nodes.footnote
_UNLINKED_PAGES = re.compile(r"glossary|notation|manual/.*")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _link_first_uses)
    return {"parallel_read_safe": True}


@cache
def _terms(glossary: Path) -> dict[str, str]:
    """Each name that may be linked, with the first name of its entry. The longest comes first."""
    text = glossary.read_text(encoding="utf-8") if glossary.exists() else ""
    entries = re.findall(r"(?m)^((?:\w.*\n)+)  \S", text.partition("{glossary}")[2])
    names = {name: entry.splitlines()[0] for entry in entries for name in entry.splitlines()}
    return {name: names[name] for name in sorted(names.keys() - _AMBIGUOUS, key=len, reverse=True)}


def _link_first_uses(app: Sphinx, page: nodes.document) -> None:
    terms = _terms(Path(app.srcdir) / "glossary.md")
    if not terms or _UNLINKED_PAGES.fullmatch(app.env.docname):
        return
    names = list(terms)
    # A term may begin a sentence, stand in the plural, or be broken over two lines.
    forms = (f"([{n[0]}{n[0].upper()}]{re.escape(n[1:])})".replace(r"\ ", r"\s") for n in names)
    pattern = re.compile(rf"(?<![\w-])(?:{'|'.join(forms)})s?(?![\w-])")
    links = page.findall(pending_xref)
    linked = {terms.get(link["reftarget"]) for link in links if link["reftype"] == "term"}
    for text in filter(_is_prose, list(page.findall(nodes.Text))):
        pieces: list[nodes.Node] = []
        end = 0
        for match in pattern.finditer(text):
            if (term := terms[names[(match.lastindex or 1) - 1]]) not in linked:
                linked.add(term)
                pieces += [nodes.Text(text[end : match.start()]), _link(app, match[0], term)]
                end = match.end()
        if pieces:
            text.parent.replace(text, [*pieces, nodes.Text(text[end:])])


def _is_prose(text: nodes.Text) -> bool:
    above, node = [], text.parent
    while node is not None:
        above.append(node)
        node = node.parent
    # A link in an answer would take the click that should unfold it.
    if any(isinstance(each, _NOT_PROSE) or "quiz" in each["classes"] for each in above):
        return False
    return any(isinstance(each, nodes.paragraph) for each in above)


def _link(app: Sphinx, words: str, term: str) -> pending_xref:
    label = nodes.inline(words, words, classes=["xref", "std", "std-term"])
    target = {"refdomain": "std", "reftype": "term", "reftarget": term, "refdoc": app.env.docname}
    return pending_xref("", label, refexplicit=True, refwarn=True, **target)
