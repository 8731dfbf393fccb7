"""The `resume` command."""

import click

from common import command, stdout
from common.engine import Engine
from common.errors import Error
from common.units import parse_digits
from resume import _jobs


@click.argument("digits", required=False)
@click.option("--list", "listing", is_flag=True, help="Show each job and how far it got.")
@command.with_engine
def resume(digits: str | None, listing: bool, engine: Engine) -> int:
    """Continue interrupted `arccot` and `comppi` jobs from their snapshots: all of them,
    or those of precision DIGITS.

    \b
    Examples:
      resume
      resume --list
      resume 100M --jobs 4 --dir /media/stick/arccot-files
    """
    wanted = None if digits is None else parse_digits(digits)
    work = engine.folder
    found, status = _jobs.find(work, wanted), 0
    if not found:
        size = f" of {wanted:,} digits" if wanted else ""
        work.report.note(f"Nothing to resume: no interrupted job{size} in {work.path}")
    for record in found:
        engine.start_afresh()
        try:  # one job's trouble does not hold up the others
            job = _jobs.load(record, work)
            if listing:
                stdout.lines([f"{job.describe()}: {_jobs.progress(job, record, work)}"])
            else:
                work.report.note(f"Resuming {job.describe()}")
                job.deliver(engine)
        except Error as error:
            command.complain("resume", error)
            status = status or error.exit_code
    return status


def main() -> int:
    return command.run("resume", resume)
