"""`lanebook new`."""

import argparse
from pathlib import Path

from lanebook.cli.output import EXIT_CODES, print_refusal
from lanebook.hosts.templates import template_path
from lanebook.problems import ERROR, Problem


def new(call: argparse.Namespace) -> int:
    target: Path = call.output or Path(call.template)
    target = target if target.suffix else target.parent / f"{target.name}.xlsx"
    if reason := _copy(template_path(call.template).read_bytes(), target):
        print_refusal("invalid", Problem(ERROR, "", f"{target}: {reason}"), as_json=False)
        return EXIT_CODES["invalid"]
    print(f'Created {target}. Put your own data in it, then run: lanebook solve "{target}"')
    return 0


def _copy(content: bytes, target: Path) -> str | None:
    """Returns why not, if it cannot be done."""
    if target.suffix.lower() != ".xlsx":
        return "The name must end in .xlsx."
    try:
        with target.open("xb") as stream:
            stream.write(content)
    except FileExistsError:
        return "The file exists already, and was left as it is. Give another name."
    except OSError as error:
        return f"The file cannot be written: {error.strerror}. Check its folder."
    return None
