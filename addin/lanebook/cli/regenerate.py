"""`lanebook regenerate`."""

import argparse
import json
import logging
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import closing, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from lanebook.cli.output import DIVERTED, EXIT_CODES, printable
from lanebook.problems import ERROR, WARNING
from lanebook.regenerate.jobs import Action, Batch, Done, jobs_of
from lanebook.regenerate.rounds import regenerate as regenerate_all
from lanebook.results.json_records import record_without_plan
from lanebook.running.defects import home_folder
from lanebook.running.overrides import overrides
from lanebook_solvers.model.wording import counted

_LOG_BYTES = 1_000_000
_OLD_LOGS = 3
_MOST_PROBLEMS = 3


def regenerate(call: argparse.Namespace) -> int:
    settings = overrides(None, call.time_limit, None, dict(call.set))
    batch = Batch(
        call.paths,
        call.out_dir,
        call.force,
        settings,
        tuple(call.allow_folder),
        call.jobs,
        call.dask,
        call.timeout or Batch.timeout,
        call.report,
    )
    with closing(_log_file(call.log or default_log())) as log:
        if not call.watch:
            return _report(regenerate_all(jobs_of(batch), batch), log, as_json=call.json)
        from lanebook.regenerate.watching import watch

        print("Watching for changes. Ctrl+C ends it.", file=sys.stderr)
        with suppress(KeyboardInterrupt):
            for news in watch(batch):
                _report(news, log, as_json=call.json)
        return 0


def default_log() -> Path:
    return home_folder() / "regenerate.log"


def _log_file(path: Path) -> logging.Handler:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        log = RotatingFileHandler(path, maxBytes=_LOG_BYTES, backupCount=_OLD_LOGS, encoding="utf-8", errors="replace")
    except OSError as error:
        print(printable(f"warning: {path}: No log is kept: {error.strerror}. Give another --log."), file=sys.stderr)
        return logging.NullHandler()
    # On Windows a log cannot be rotated while another run has it open, which is no reason to print a traceback.
    logging.raiseExceptions = False
    log.setFormatter(logging.Formatter("%(asctime)s  %(message)s", "%Y-%m-%d %H:%M:%S"))
    return log


def _report(results: Iterable[Done], log: logging.Handler, *, as_json: bool) -> int:
    """The exit code is that of the first workbook that failed."""
    finished = []
    if not as_json:
        print(f"{'Action':<13}{'Status':<12}{'Cost':>20}  Workbook")
    for done in results:
        finished.append(done)
        cost = "" if done.record.get("cost") is None else f"{done.record['cost']:,.2f}"
        line = printable(f"{done.action:<13}{done.status or '':<12}{cost:>20}  {done.path}")
        if warnings := sum(problem.severity == WARNING for problem in done.problems):
            line += f"  (check {counted(warnings, 'warning')})"
        reasons = [printable(f"{done.path}: {reason}") for reason in _reasons(done)]
        for text in (line, *reasons):
            log.handle(logging.makeLogRecord({"msg": text}))
        if not as_json:
            print(line, flush=True)
            for reason in reasons:
                print(f"error: {reason}", file=sys.stderr)
    failures = [done for done in finished if done.failed]
    if as_json:
        records = [
            {"path": str(done.path), "action": done.action, "failed": done.failed}
            | (dict(done.record) or record_without_plan(done.status, done.problems))
            for done in finished
        ]
        print(json.dumps({"workbooks": records, "failed": len(failures)}, allow_nan=False), flush=True)
    else:
        counts = Counter("failed" if done.failed else done.action for done in finished)
        tally = ", ".join(f"{count} {action}" for action, count in counts.items())
        print(tally or "No workbooks were found.", flush=True)
    if not failures:
        return 0
    # A workbook that failed although it has a plan could not be written.
    return EXIT_CODES[failures[0].status or "error"] or DIVERTED


def _reasons(done: Done) -> list[str]:
    if not done.failed:
        return []
    if done.action is Action.UNCHANGED:
        return ["Its last run failed, and nothing has changed since. See Plan Problems."]
    errors = [problem for problem in done.problems if problem.severity == ERROR]
    diversion = [
        problem for problem in done.problems[-1:] if problem.severity == WARNING and done.action is Action.DIVERTED
    ]
    return list(map(str, errors[:_MOST_PROBLEMS] + diversion))
