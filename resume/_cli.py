"""The `resume` command."""

import json
import re
from collections.abc import Sequence
from typing import Annotated

import typer

from arccot_common.engine.runner import Engine
from arccot_common.errors import Error, InputError, excerpt
from arccot_common.files import records
from arccot_common.files.folder import Folder
from arccot_common.files.output import Output
from arccot_common.system.here import system
from arccot_common.terminal import command, options, stdout
from arccot_common.terminal.hints import quoted
from arccot_common.units import parse_digits, show_bytes
from resume import _drop, _jobs
from resume._jobs import Work, size, survey

# What only an ID would look like. 159958e4 is a count too, but nobody writes one so; 16777216 is.
_ID = re.compile(r"(?![1-9]\d*$)[\da-f]{8}", re.IGNORECASE)


@options.with_engine
def resume(
    engine: Engine,
    which: Annotated[
        str | None,
        typer.Argument(metavar="[ID|DIGITS]", help="A job's ID, or a count like 1000 or 2.5M."),
    ] = None,
    job_id: Annotated[
        str | None,
        typer.Option("--job", metavar="ID", help="Take one job, by the ID that --list shows."),
    ] = None,
    listing: Annotated[
        bool, typer.Option("--list", help="Show each job, how far it got, and its ID.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="List one JSON object a line.")] = False,
    drop: Annotated[
        bool, typer.Option("--drop", help="Abandon stopped jobs. Quotients stay.")
    ] = False,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Send the one job's digits to FILE; - is stdout."
        ),
    ] = None,
    report: Annotated[
        str | None, typer.Option(metavar="FILE", help="Send the one job's report to FILE.")
    ] = None,
) -> int:
    """Continue interrupted `arccot` and `comppi` jobs from their snapshots: all of them,
    the one with an ID that --list shows, or those of precision DIGITS.

    A job keeps the --memory and --jobs that it last had, unless they are given here.

    \b
    Examples:
      resume
      resume --list
      resume 4M -o elsewhere.txt
      resume 5d1e07c3
      resume 100M --jobs 4 --dir /media/stick/arccot-files
      resume 1G --drop
    """
    named = {"output": output, "report": report}
    outputs = {name: Output.named(text) for name, text in named.items() if text is not None}
    if listing + drop + bool(outputs) > 1:
        raise InputError("--list, --drop and a new output exclude one another")
    if as_json and not listing:
        raise InputError("--json goes with --list")
    folder, given = engine.folder, engine.settings
    everything, digits = survey(folder), None
    if which and job_id is None and (_ID.fullmatch(which) or which in (w.id for w in everything)):
        job_id = which
    elif which is not None:
        digits = parse_digits(which, "DIGITS, if it is no job's ID,")
    chosen = [w for w in everything if digits in (None, w.digits)]
    or_id = ", or with that ID," if re.fullmatch(r"\d{8}", which or "") else ""
    where = (f" of {digits:,} digits{or_id}" if digits else "") + f" in {folder.path}"
    if job_id is not None and not (chosen := [w for w in chosen if w.id == job_id.lower()]):
        raise InputError(_no_such_job(job_id, where, folder))
    if drop:
        dropped = "\n".join(_drop.drop(folder, chosen, everything))
        folder.listener.note(dropped or f"No stopped job to drop{where}")
        return 0
    chosen = [work for work in chosen if work.record or size(folder, work.directories)]
    if outputs:
        chosen = [_only_one_to_redirect(chosen, outputs, where, folder)]
    if not chosen:
        folder.listener.note(f"Nothing to resume: no interrupted job{where}")
    status = 0
    for work in chosen:
        engine.start(given)
        try:  # one job's trouble does not hold up the others
            if listing:
                stdout.lines([_entry(work, folder, as_json)])
            else:
                _finish(work, outputs, engine)
        except Error as error:
            command.complain("resume", error)
            status = status or error.exit_code
    return status


def _no_such_job(job_id: str, where: str, folder: Folder) -> str:
    is_count = job_id.isdecimal() and len(job_id) <= 4
    cores = " (the option for cores is --jobs)" if is_count else ""
    listing = quoted(["resume", "--list"], folder.path)
    return f"no job{where} has the ID {excerpt(job_id)}{cores}. To see the IDs: {listing}"


def _only_one_to_redirect(
    chosen: Sequence[Work], outputs: dict[str, Output], where: str, folder: Folder
) -> Work:
    """A damaged record counts only if there is no other, so that the user hears of the damage."""
    able = [work for work in chosen if work.job and work.job.redirected(outputs)]
    if not (found := able or [work for work in chosen if work.error][:1]):
        raise InputError(f"no interrupted comppi job{where} has an output to send")
    if len(found) == 1:
        return found[0]
    flags = [word for name, each in outputs.items() for word in (f"--{name}", each.path or "-")]
    choices = (
        f"\n  for {work.name}: {quoted(['resume', '--job', work.id, *flags], folder.path)}"
        for work in found
    )
    raise InputError(
        f"{len(found)} comppi jobs{where} are unfinished, and an output takes one. Choose:"
        + "".join(choices)
    )


def _entry(work: Work, folder: Folder, as_json: bool) -> str:
    """Its line in the list."""
    if work.error:
        raise work.error
    state, saved = "running" if work.is_running else "stopped", size(folder, work.directories)
    done, following = _jobs.progress(work.job, folder) if work.job else (None, None)
    if as_json:
        about = {"id": work.id, "name": work.name, "digits": work.digits or None, "state": state}
        return json.dumps({**about, "done": done, "next": following, "bytes": saved})
    if done is None:
        return f"{work.name}: {show_bytes(saved)} of snapshots, {state}; ID {work.id}"
    return f"{work.name}: {done:.0%} done, {state} at {following}; ID {work.id}"


def _finish(work: Work, outputs: dict[str, Output], engine: Engine) -> None:
    folder = engine.folder
    if not work.record:
        if not work.is_running:
            drop = quoted(["resume", "--job", work.id, "--drop"], folder.path)
            program = "verify" if work.digits else "comppi search"
            folder.listener.note(
                f"There is {work.name}. To continue it, repeat the `{program}` command or the"
                f" Python call that began it.\nTo abandon it: {drop}"
            )
        return
    if not _jobs.await_stopped(work.record, folder):
        return
    job = _jobs.load(work.record, folder)  # again, as another program may have changed it
    if outputs:
        for path in job.temporaries():
            system.remove(path)
        job = job.redirected(outputs) or job
    settings, limits = engine.settings.remembering(records.load(work.record).options)
    engine.start(settings)
    folder.listener.note(f"Resuming {job.describe()}")
    if limits:
        folder.listener.note(f"Using {' '.join(limits)}, as before")
    job.deliver(engine)


def main() -> None:
    command.run("resume", resume)
