"""Spoiling a solution so that it stays right, but is no longer parallel."""

import re

from tests.grading.answers import solution

TOO_DEEP = "Right answer, but over budget for depth"
TOO_FEW_ROUNDS = "is the number of rounds fixed"


def in_one_thread(chapter, name):
    """Return the replacements that give all the work of one kernel to one thread."""
    source = solution(chapter)
    rest = re.search(rf"def {name}\(\w+, (.*)\):", source)[1]
    threads = re.search(rf" {name}\[(.*?)\]\(", source)[1]
    loop = f"for turn in range(turns):\n        {name}_once(turn, {rest})"
    return {
        f"@kernel\ndef {name}(": (
            "from gpulib.runtime import device\n"
            f"@kernel\ndef {name}(_, turns, {rest}):\n    {loop}\n"
            f"@device\ndef {name}_once("
        ),
        f" {name}[{threads}](": f" {name}[1]({threads}, ",
    }
