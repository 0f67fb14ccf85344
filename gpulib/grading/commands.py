"""The instructor's commands: ``gpulib grade``, ``gpulib autograder`` and ``gpulib notebook``."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gpulib.grading.catalog import CUDA, Key
from gpulib.grading.classes import Grading, Options, fresh_seed
from gpulib.grading.colab import stamped
from gpulib.grading.course import load_course
from gpulib.grading.feedback import printable
from gpulib.grading.gradescope import build_autograder
from gpulib.grading.lms import LAYOUTS
from gpulib.grading.process import Limits
from gpulib.grading.reports import VISIBILITIES
from gpulib.grading.wheel import WHEEL, wheel


def _whole(least: int, most: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a whole number from {least} to {most}"
            )
        return int(text)

    return convert


def chapter(text: str) -> Key:
    return CUDA if text.lower() == CUDA else int(text)


def _add_options(parser: argparse.ArgumentParser, chapters: str, megabytes: int) -> None:
    which = parser.add_mutually_exclusive_group(required=not chapters)
    which.add_argument(
        "--chapter",
        type=chapter,
        action="append",
        default=[],
        metavar="N",
        help=f"a chapter to grade, or 'cuda'; repeat for several{chapters}",
    )
    which.add_argument("--course", type=Path, metavar="FILE", help="your own set of exercises")
    parser.add_argument(
        "--require-id",
        action="store_true",
        help="give no marks by hand to a notebook that does not set STUDENT_ID",
    )
    parser.add_argument(
        "--seed",
        type=_whole(0, 10**15 - 1),  # A spreadsheet keeps 15 digits.
        help="chooses the inputs (default: a fresh one, which is printed)",
    )
    parser.add_argument(
        "--seconds",
        type=_whole(1, 86_400),
        default=Limits().seconds,
        help="the time limit for each exercise (default: %(default)s)",
    )
    parser.add_argument(
        "--megabytes",
        type=_whole(400, 1 << 24),
        default=megabytes,
        help="the memory limit for each submission, on Linux (default: %(default)s)",
    )


def add_commands(commands: Any) -> None:
    """Add the commands to the subparsers of ``gpulib``."""
    summary = "grade a class, and write a gradebook and feedback"
    warning = "This runs the students' code with your rights. It is not a security sandbox."
    parser = commands.add_parser("grade", help=summary, description=summary, epilog=warning)
    parser.add_argument(
        "submissions", type=Path, help="a folder or zip with a file or a folder for each student"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="a new folder")
    _add_options(parser, " (default: those that the class answers)", Limits().megabytes)
    add = parser.add_argument
    add("--resume", action="store_true", help="carry on with a run in --out that was stopped")
    add("--layout", choices=LAYOUTS, default="auto", help="how files are named (default: auto)")
    add("--worksheet", type=Path, metavar="CSV", help="Moodle's worksheet, to see who was late")
    add("--assignment", default="", metavar="NAME", help="its name in Canvas (default: --out's)")
    parser.set_defaults(run=_grade)

    summary = "build the autograder zip for Gradescope"
    parser = commands.add_parser("autograder", help=summary, description=summary)
    parser.add_argument("--out", type=Path, required=True, metavar="ZIP", help="a new file")
    _add_options(parser, "", 1024)
    when = "when students see their results (default: %(default)s)"
    parser.add_argument("--visibility", choices=VISIBILITIES, default="visible", help=when)
    parser.set_defaults(run=_autograder)

    summary = "write the students' notebook for your own set of exercises"
    parser = commands.add_parser("notebook", help=summary, description=summary)
    parser.add_argument("course", type=Path, help="a Python file that defines SET")
    parser.add_argument("--out", type=Path, required=True, metavar="IPYNB", help="a new file")
    parser.set_defaults(run=_notebook)


def _grade(args: argparse.Namespace) -> None:
    names = ("course", "seed", "require_id", "layout", "worksheet", "assignment", "resume")
    options = Options(
        chapters=tuple(args.chapter),
        limits=Limits(args.seconds, args.megabytes),
        **{name: getattr(args, name) for name in names},
    )
    grading = Grading(args.submissions, args.out, options)
    try:
        for report in grading.run():
            print(f"{report.student}: {report.total} of {report.possible}", flush=True)
            for note in (*report.notes, *report.private):
                print(f"  {note}")
    except BaseException:
        done = f"{len(grading.done)} of {len(grading.submissions)} students are graded"
        print(f"The gradebook is partial: {done}. Add --resume to carry on.", file=sys.stderr)
        raise
    print(f"Wrote {args.out / 'gradebook.csv'}, with seed {grading.seed}.")
    if grading.system:
        print(f"Import {args.out / f'{grading.system}.csv'} into {grading.system.title()}.")
        for submission in grading.submissions:
            if not (submission.owner and submission.owner.id.isdecimal()):
                print(f"  It leaves out {printable(submission.student)}, who has no id.")


def _autograder(args: argparse.Namespace) -> None:
    seed = fresh_seed() if args.seed is None else args.seed
    more = {name: getattr(args, name) for name in ("course", "require_id", "visibility")}
    limits = Limits(args.seconds, args.megabytes)
    points = build_autograder(args.out, args.chapter, seed, limits, **more)
    print(f"Wrote {args.out}, with seed {seed}. Set Autograder Points to {points}.")


def _notebook(args: argparse.Namespace) -> None:
    from gpulib.grading.notebooks import course_notebook  # It is also a program of its own.

    if args.out.exists():
        raise ValueError(f"{args.out} already exists; choose another --out")
    text = stamped(course_notebook(load_course(args.course)), "exercises", None)
    args.out.parent.mkdir(parents=True, exist_ok=True)
    args.out.write_text(text, "utf-8")
    if not (beside := args.out.with_name(WHEEL)).exists():
        beside.write_bytes(wheel())
    print(f"Wrote {args.out}. Hand it out with {beside}, and keep {args.course} to yourself.")
