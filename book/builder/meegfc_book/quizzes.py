"""Questions whose answers unfold their feedback. They are plain HTML, and need no script."""

import re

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
        folds = [_fold(mark == "x", *option) for mark, option in zip(marks, options, strict=True)]
        inner = "\n\n".join([question.strip(), *folds])
        if myst:
            return f"```{{admonition}} {title}\n:class: quiz\n{inner}\n```"
        return f"**{title}.** {inner}"

    return _QUIZ.sub(expand, text)


def _fold(right: bool, answer: str, *feedback: str) -> str:
    kind, word = ("right", "Correct") if right else ("wrong", "Not so")
    # The blank lines let Markdown and formulas work inside the tags.
    return (
        f'<details class="{kind}"><summary>\n\n{_joined([answer])}\n\n</summary>\n\n'
        f"**{word}.** {_joined(list(feedback))}\n\n</details>"
    )


def _joined(lines: list[str]) -> str:
    return " ".join(" ".join(lines).split())
