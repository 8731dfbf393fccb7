"""The `resume` command."""

from typing import Annotated

import typer

from common import command, stdout
from common.command import DEFAULT_FOLDER, ClusterAddress, Dir, Jobs, Quiet, Version
from common.errors import Error
from common.folder import Folder
from common.report import Report
from common.units import parse_digits
from resume import _jobs


def resume(
    digits: Annotated[
        str | None, typer.Argument(metavar="[DIGITS]", help="Only the jobs of this precision.")
    ] = None,
    listing: Annotated[
        bool, typer.Option("--list", help="Show each job and how far it got.")
    ] = False,
    folder: Dir = DEFAULT_FOLDER,
    jobs: Jobs = None,
    cluster: ClusterAddress = None,
    quiet: Quiet = False,
    _version: Version = False,
) -> None:
    """Continue interrupted `arccot` and `comppi` jobs from their snapshots.

    \b
    Examples:
      resume
      resume --list
      resume 100M --jobs 4 --dir /media/stick/arccot-files
    """
    wanted = None if digits is None else parse_digits(digits)
    work = Folder(folder, Report(quiet=quiet))
    found, status = _jobs.find(work, wanted), 0
    if not found:
        size = f" of {wanted:,} digits" if wanted else ""
        work.report.note(f"Nothing to resume: no interrupted job{size} in {folder}")
    for record in found:
        try:  # one job's trouble does not hold up the others
            job = _jobs.load(record, work)
            if listing:
                stdout.lines([f"{job.describe()}: {_jobs.progress(job, record, work)}"])
            else:
                work.report.note(f"Resuming {job.describe()}")
                job.deliver(command.engine(folder, jobs, cluster, quiet))
        except Error as error:
            command.complain("resume", error)
            status = status or error.exit_code
    raise typer.Exit(status)


def main() -> None:
    command.run("resume", resume, {})
