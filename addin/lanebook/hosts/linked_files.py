"""CSV files that Settings names as input tables.

A workbook may come by mail, so it must not be able to copy any file of the planner's into its results. Only files in
its own folder can be named, unless the caller allows more.
"""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from lanebook.cells.grids import Address, Sheet
from lanebook.problems import InputError


class LinkedFiles:
    def __init__(self, folders: Iterable[Path] = ()) -> None:
        """A name without a full path starts from the first of the `folders`."""
        self._allowed = folders
        self.paths: list[Path] = []
        """Those that were asked for, whether or not they exist."""
        self.were_named = False

    @cached_property
    def _folders(self) -> list[Path]:
        return [Path(os.path.abspath(folder)) for folder in self._allowed]  # noqa: PTH100

    def sheet(self, text: str, where: Address | str) -> Sheet:
        from lanebook.hosts.csv_files import CsvBook

        self.were_named = True
        if not self._folders:
            message = f'This workbook has no folder on this machine in which to find "{text}". Save it to one.'
            raise InputError(where, message)
        path = Path(os.path.normpath(self._folders[0] / text.replace("\\", "/")))
        real = [Path(os.path.realpath(folder)) for folder in self._folders]
        # The name is judged before the disk is asked, since on Windows even asking would call on a remote share.
        if (
            "\0" in text
            or not _is_within(path, self._folders + real)
            or not _is_within(Path(os.path.realpath(path)), real)
        ):
            message = (
                f'"{text}" lies outside the workbook\'s folder. Move it there, or allow its folder with --allow-folder.'
            )
            raise InputError(where, message)
        self.paths.append(path)
        try:
            book = CsvBook(path) if path.is_file() else None
        except OSError:
            book = None
        if book is None:
            raise InputError(where, f'There is no file "{path}". Check the name, and that the export has run.')
        return replace(book.sheet(path.stem), name=text)


def _is_within(path: Path, folders: list[Path]) -> bool:
    return any(path.is_relative_to(folder) for folder in folders)
