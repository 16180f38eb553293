"""The ledger as part of a page: an overview in tiles, then each paper's claims and checks."""

import math
from collections import Counter
from collections.abc import Sequence
from html import escape

from meegfc.analysis.ledger import VERDICTS, Row

# A sign as well as a colour, so that no verdict depends on seeing colours.
_SIGNS = dict(zip(VERDICTS, "✓✗?–", strict=True))
# A check of the method is no verdict on a paper, and so has its own words and no colour.
_CHECKS = dict(zip(VERDICTS, ("seen", "missed", "unclear", "not run"), strict=True))
_COLUMNS = {"On recordings": ("real",), "By simulation": ("emergent",), "Untested": ("untested",)}
_SIMULATED = " (About a method or physics, so judged by simulation.)"
_WHO_JUDGES = (
    "Only real recordings can judge a claim about brains or instruments. Where we lack the "
    "recordings, or a test that could fail, the claim is *not run*, even if a chapter simulates it."
)

Numbered = list[tuple[int, Row]]


def ledger_markdown(rows: Sequence[Row]) -> str:
    """MyST for the whole ledger."""
    papers: dict[str, Numbered] = {}
    checks: Numbered = []
    for number, row in enumerate(rows, start=1):
        is_check = row.claim.evidence == "planted"
        (checks if is_check else papers.setdefault(row.claim.paper, [])).append((number, row))

    lines = [f"<tr><td></td>{''.join(f'<th>{title}</th>' for title in _COLUMNS)}</tr>"]
    for paper, claims in papers.items():
        in_order = sorted(claims, key=lambda each: VERDICTS.index(each[1].verdict))
        cells = (
            "".join(_tile(*each) for each in in_order if each[1].claim.evidence in kinds)
            for kinds in _COLUMNS.values()
        )
        lines.append(f"<tr><th>{escape(paper)}</th>{''.join(f'<td>{c}</td>' for c in cells)}</tr>")
    blocks = [f'<table class="ledger-overview">{"".join(lines)}</table>']
    blocks.append(_key([each for claims in papers.values() for each in claims]))
    for paper, claims in papers.items():
        blocks += [f"## {paper}", *(_entry(*each) for each in claims)]
    if checks:
        blocks += [
            "## Checks of the methods",
            "Here an effect was planted in a simulated cohort, and put to the criterion of its "
            "claim. That shows whether the method can see such an effect with so much data. It "
            "says nothing about brains, and never counts for or against a paper.",
            _key(checks),
            *(_entry(*each) for each in checks),
        ]
    return "\n\n".join(blocks)


def verdicts_markdown(rows: Sequence[Row], paper: str) -> str:
    """One paper's claims in a line each, for a page in its part's folder."""
    claims = [
        (number, row)
        for number, row in enumerate(rows, start=1)
        if row.claim.paper == paper and row.claim.evidence != "planted"
    ]
    lines = (
        f'<div class="claim brief">{_sign(row)}<p>'
        f'<a href="../ledger.html#claim-{number}">{escape(row.claim.claim)}</a>'
        f"{_SIMULATED * (row.claim.evidence == 'emergent')}</p></div>"
        for number, row in sorted(claims, key=lambda each: VERDICTS.index(each[1].verdict))
    )
    return "\n\n".join([_key(claims), *lines, _WHO_JUDGES])


def _word(row: Row) -> str:
    return _CHECKS[row.verdict] if row.claim.evidence == "planted" else row.verdict


def _sign(row: Row) -> str:
    kind = "check" if row.claim.evidence == "planted" else row.verdict.replace(" ", "-")
    return f'<span class="verdict {kind}">{_SIGNS[row.verdict]}</span>'


def _key(claims: Numbered) -> str:
    counts, example = Counter(row.verdict for _, row in claims), {r.verdict: r for _, r in claims}
    each = (
        f'<span class="ledger-key">{_sign(example[v])} {counts[v]} {_word(example[v])}</span>'
        for v in VERDICTS
        if counts[v]
    )
    return f"<p>{' '.join(each)}</p>"


def _tile(number: int, row: Row) -> str:
    title = escape(f"{row.verdict}: {row.claim.claim}")
    return f'<a href="#claim-{number}" title="{title}">{_sign(row)}</a>'


def _entry(number: int, row: Row) -> str:
    claim, is_check = row.claim, row.claim.evidence == "planted"
    facts = {} if is_check else {"The paper": escape(f"{claim.paper_value} ({claim.where})")}
    if claim.agrees:
        facts["Measure"] = escape(f"{claim.measure}. It should be {claim.criterion}.")
        if not math.isnan(row.found.value):
            facts["Here"] = f"<strong>{row.found:.3g}</strong>".replace("-", "−")
        if not is_check:
            facts["Control"] = escape(f"It must not agree on {claim.control}.")
    details = "".join(f"<dt>{name}</dt><dd>{text}</dd>" for name, text in facts.items())
    note = escape(" ".join(f"{row.remark} {claim.note}".split()))
    source = claim.recordings.upper() if claim.recordings else "simulated"
    status = [claim.paper] * is_check + [_word(row)] + [source] * bool(claim.chapter)
    status += ["criterion revised"] * (claim.revised and not is_check)
    status += [f'<a href="{claim.chapter}.html">see the chapter</a>'] * bool(claim.chapter)
    return (
        f'<div class="claim" id="claim-{number}">{_sign(row)}<div>'
        f"<p><strong>{escape(claim.claim)}</strong></p>"
        f'<p class="claim-status">{" · ".join(status)}</p>'
        f"<dl>{details}</dl>{f'<p>{note}</p>' * bool(note)}</div></div>"
    )
