"""Questions whose answers unfold their feedback. They are plain HTML, and need no script."""

import re
from string import ascii_uppercase

from meegfc.core.errors import InputError

_QUIZ = re.compile(r"(?ms)^```\{admonition\} *([^\n]*)\n:class: quiz\n(.*?)^```$")
_OPTION = re.compile(r"(?m)^- \[([ x])\] ")


def expand_quizzes(text: str, *, myst: bool) -> str:
    """Rewrite each quiz in some Markdown, for the site (`myst`) or for a notebook viewer."""

    def expand(match: re.Match[str]) -> str:
        title, body = match.groups()
        question, *rest = _OPTION.split(body)
        marks, options = rest[::2], [re.split(r"(?m)^ +> ?", each) for each in rest[1::2]]
        if marks.count("x") != 1 or len(marks) < 2 or any(len(each) < 2 for each in options):
            raise InputError(
                "A quiz needs two or more answers, one of them marked [x] and each with a quoted "
                f"line of feedback, but this one differs: {_joined([question])}"
            )
        blocks, folds = [question.strip()], []
        for letter, mark, (answer, *lines) in zip(ascii_uppercase, marks, options, strict=False):
            kind, word = ("right", "Correct") if mark == "x" else ("wrong", "Not so")
            if myst:  # the blank lines let Markdown and formulas work inside the tags
                summary = f"\n\n{_joined([answer])}\n\n"
            else:  # JupyterLab's MyST would show the feedback of such a fold at once
                blocks.append(f"**{letter}.** {_joined([answer])}")
                summary = f"<em>Click if you chose {letter}.</em>"
            feedback = f"**{word}.** {_joined(lines)}"
            folds.append(
                f'<details class="{kind}"><summary>{summary}</summary>\n\n{feedback}\n\n</details>'
            )
        inner = "\n\n".join(blocks + folds)
        if myst:
            return f"```{{admonition}} {title}\n:class: quiz\n{inner}\n```"
        return f"**{title}.** {inner}"

    return _QUIZ.sub(expand, text)


def _joined(lines: list[str]) -> str:
    return " ".join(" ".join(lines).split())
