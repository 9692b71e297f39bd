"""A run on a file, from reading it to saving the results."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from lanebook.cells.grids import Book
from lanebook.hosts.files import OpenFile, folder_of, open_path
from lanebook.hosts.saving import Saved, save, target_for
from lanebook.plan import Plan
from lanebook.problems import ERROR, WARNING, Problem
from lanebook.results.attempt import Attempt
from lanebook.running.attempting import attempt
from lanebook.running.defects import describe_defect
from lanebook.running.fingerprint import NO_SHORT_CUT, Fingerprint, run_digest, stored_digest
from lanebook.running.request import Request
from lanebook.xlsx.graft import Graft, empty_workbook
from lanebook_solvers.model.result import Status


class FileRun:
    """Making it reads and solves."""

    def __init__(
        self,
        source: Path,
        output: Path | None,
        request: Request,
        *,
        will_save: bool = True,
        opening: Callable[[], OpenFile] | None = None,
    ) -> None:
        self._source = source
        self._output = output
        self._request = request
        self._content: bytes | None = None
        self._target = source
        self._opening = opening or partial(open_path, source)
        self._plan: Plan | None = None
        folders = folder_of(source), *request.folders
        self.attempt = attempt(
            self._open, replace(request, folders=folders, meanwhile=self._draft if will_save else None)
        )

    def _draft(self, result: Attempt) -> None:
        self._plan = Plan(result)
        graft = Graft(self._content or empty_workbook())
        graft.draft(self._plan._report.plan_pages(graft.planners_sheets))

    def _open(self) -> Book:
        opened = self._opening()
        self._content = opened.content
        self._target = target_for(self._source, self._output, graftable=opened.content is not None)
        return opened.book

    def save(self, *, beside_source: bool = True) -> Plan:
        """`beside_source` says whether the results may go there if the target cannot be written."""
        result = self.attempt
        plan = self._plan if self._plan and result.plan else Plan(result)
        if not result.may_write:
            return plan
        with result.timing("write"):
            try:
                result.fingerprint = self._fingerprint()
                saved = self._write(plan, beside_source)
            except Exception as error:
                # An older plan must not go on looking current, so the failure itself is written if it can be.
                result.fail(describe_defect(error))
                plan = Plan(result)
                saved = Saved(None)
                with suppress(Exception):
                    saved = self._write(plan, beside_source)
        plan.output = saved.path
        result.diverted = saved.obstacle
        if saved.obstacle:
            result.problems.append(self._diversion(saved))
        return plan

    def _write(self, plan: Plan, beside_source: bool) -> Saved:
        return save(plan._report, self._source, self._content, self._target, beside_source)

    def _diversion(self, saved: Saved) -> Problem:
        fact = f"The file could not be written, and is unchanged: {saved.obstacle}."
        if saved.path:
            return Problem(WARNING, str(self._target), f"{fact} The results are in {saved.path} instead.")
        return Problem(ERROR, str(self._target), f"{fact} The results could not be saved anywhere else either.")

    def _fingerprint(self) -> str | None:
        """None for a run that could end otherwise if it were repeated."""
        result = self.attempt
        request = self._request
        statuses = {result.status, *(outcome.status for outcome in result.outcomes)}
        was_stopped = request.stop and request.stop.is_set()
        if not result.values_digest or statuses & {Status.ERROR, Status.NO_PLAN} or was_stopped:
            return None
        stored = NO_SHORT_CUT
        if self._content and not result.names_files:
            stored = stored_digest(self._content, run_digest(request.settings, request.scenario))
        return str(Fingerprint(stored, result.values_digest, str(result.overall_status)))
