"""The work does not wait for a snapshot to be synced, and the disk sees no other order for that."""

import errno
import os
from pathlib import Path

import pytest

from arccot_common.system.here import system
from tests.support import oracles
from tests.support.commands import WORK, run, snapshots, with_fault

JOB = "arccot 2M chudnovsky -j 2 -q"
SHOW = f"arccot show {WORK / 'chudnovsky-2000000.quotient'} -q"


def test_a_later_step_reads_a_snapshot_that_has_no_name_yet():
    slow = with_fault("""
        import glob, os, pathlib, time
        from arccot_common.engine import schedule
        from arccot_common.files import durable

        schedule.LONGEST_TASK = -1  # a file for every step

        def commit(temporary, path, commit=durable.commit):
            if "-range-" in path.name and not os.path.exists("delayed"):
                deadline = time.monotonic() + 20
                while not glob.glob("*/*/*/*-fraction.draft"):
                    assert time.monotonic() < deadline, "the job waited for a commit"
                    time.sleep(0.01)
                time.sleep(0.2)
                assert len(glob.glob("*/*/*/*-range-*.draft")) == 2, "an input was removed early"
                os.mkdir("delayed")
            commit(temporary, path)

        durable.commit = commit
    """)
    assert run(JOB, env=slow)[1] == ""
    assert Path("delayed").exists()
    assert run(SHOW)[0].startswith(f"0.{oracles.arccot(1, 10**100)}")


def test_a_failed_commit_stops_the_job_and_keeps_its_inputs():
    failing = with_fault("""
        import errno
        from arccot_common.engine import schedule
        from arccot_common.system.here import system

        schedule.LONGEST_TASK = -1  # a file for every step

        def sync(path, sync=system.sync):
            if path.name.endswith("-fraction.draft"):
                raise OSError(errno.EIO, "Input/output error")
            sync(path)

        system.sync = sync
    """)
    assert "Input/output error" in run(JOB, 3, env=failing)[1]
    assert sum("-range-" in path.name for path in snapshots()) == 2
    run("resume")
    assert run(SHOW)[0].startswith(f"0.{oracles.arccot(1, 10**100)}")


@pytest.mark.posix
def test_a_rename_waits_for_a_reader_where_it_must(monkeypatch):
    refusals = [OSError(errno.ETXTBSY, "Text file busy")] * 2

    def replace(*paths, replace=os.replace):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(os, "replace", replace)
    Path("draft").write_text("whole")
    system.replace(Path("draft"), Path("file"))
    assert Path("file").read_text() == "whole"
