"""Run a script, a module or a notebook on the emulated device."""

import argparse
import runpy
import sys
from contextlib import ExitStack
from pathlib import Path

import emulator
from emulator.settings import Settings


def _whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m emulator", description=__doc__)
    add = parser.add_argument
    add("--counts", action="store_true", help="print this process's counts by kernel and by step")
    add("--seed", type=_whole, help="chooses the order of warps, and the junk in new memory")
    add("--memory", type=_whole, metavar="BYTES", help="the device's memory")
    add("--patience", type=_whole, metavar="INSTRUCTIONS", help="when a loop counts as endless")
    add("--output", type=Path, metavar="FILE", help="where to save an executed notebook")
    add("-m", dest="module", action="store_true", help="the target is a module")
    add("target", help="a .py file, an .ipynb file, or with -m a module")
    add("arguments", nargs=argparse.REMAINDER, help="passed on to a script or module")
    return parser


def _run_python(args: argparse.Namespace) -> None:
    sys.argv = [args.target, *args.arguments]
    with ExitStack() as stack:
        if args.counts:
            counted = stack.enter_context(emulator.profile())
            stack.callback(lambda: print(counted.report()))
        if args.module:
            runpy.run_module(args.target, run_name="__main__", alter_sys=True)
        else:
            sys.path.insert(0, str(Path(args.target).resolve().parent))
            runpy.run_path(args.target, run_name="__main__")


def _run_notebook(args: argparse.Namespace) -> None:
    import nbformat
    from nbclient.exceptions import CellExecutionError

    from emulator.notebooks import jupyter_kernel, printed, run_notebook

    try:
        with jupyter_kernel() as kernel:
            notebook, report = run_notebook(Path(args.target), kernel)
    except (CellExecutionError, nbformat.reader.NotJSONError) as error:
        sys.exit(f"{args.target}: {error}")
    for cell in notebook.cells:
        print(printed(cell), end="")
        print(printed(cell, "stderr"), end="", file=sys.stderr)
    if args.output:
        nbformat.write(notebook, args.output)
    print(report if args.counts else f"Every cell of {args.target} ran on the emulated device.")


def main() -> None:
    parser = _parser()
    args = parser.parse_args()
    notebook = not args.module and args.target.endswith(".ipynb")
    if not args.module and not Path(args.target).is_file():
        parser.error(f"there is no file {args.target}")
    if notebook and args.arguments:
        parser.error("a notebook takes no arguments; put options before it")
    if args.output and not (notebook and args.output.parent.is_dir()):
        parser.error("--output needs a notebook to run, and a folder that exists")
    if args.output and args.output.resolve() == Path(args.target).resolve():
        parser.error("--output would overwrite the notebook")
    given = {name: value for name in Settings._fields if (value := vars(args)[name]) is not None}
    try:
        Settings.from_environment()._replace(**given).export()
        emulator.install()
    except (ValueError, emulator.UnavailableError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    _run_notebook(args) if notebook else _run_python(args)


if __name__ == "__main__":
    main()
