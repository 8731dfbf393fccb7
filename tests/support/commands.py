"""Run the installed commands, and look at what they leave."""

import os
import shlex
import signal
import subprocess
import sys
import textwrap
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil
import pytest

from arccot_common.files import numberfile

ROOT = Path(__file__).resolve().parents[2]
WORK = Path("arccot-files")
WINDOWS = sys.platform == "win32"
OWN_GROUP = (
    {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    if WINDOWS
    else {"start_new_session": True}
)


def words(command):
    """As a shell would split it, with backslashes left alone where paths have them."""
    return shlex.split(command.replace("\\", "\\\\") if WINDOWS else command)


@contextmanager
def started(command, env=None, **options):
    """A command in a process group of its own, which does not outlive the block."""
    program, *arguments = words(command)
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [Path(sys.executable).with_name(program), *arguments],
        env={**os.environ, **(env or {})},
        encoding="utf-8",
        **{**OWN_GROUP, **streams, **options},
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                kill(process)


def kill(process):
    """With all that it has started, as a power cut would."""
    if WINDOWS:
        with suppress(psutil.Error):
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
            for each in family:
                with suppress(psutil.Error):
                    each.kill()
            psutil.wait_procs(family, 10)  # under Wine, one that is half made never ends
    else:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def parent(job):
    """The Python that runs a command. On Windows, its .exe and a venv's Python are launchers."""
    process = psutil.Process(job.pid)
    launchers = (Path(job.args[0]).stem != "python") + (sys.prefix != sys.base_prefix)
    for _ in range(launchers * WINDOWS):
        (process,) = until(process.children)
    return process


def workers(job):
    with suppress(psutil.NoSuchProcess):
        return parent(job).children()
    return []


def is_dead(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def finish(process, code=0, text=None):
    """Its stdout and stderr, once it has ended with this exit code and no traceback."""
    out, err = process.communicate(text, timeout=120)
    assert "Traceback" not in (err or "")
    assert process.returncode == code, err
    return out, err


def run(command, code=0, text=None, **options):
    with started(command, **options) as process:
        return finish(process, code, text)


def until(condition):
    """The first true value of a condition."""
    deadline = time.monotonic() + 90
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(
            0.03 if WINDOWS else 0.002
        )  # each look is slow under Wine, and holds up the rest
    return value


def snapshots(folder=WORK):
    """The durable snapshots in a work folder."""
    return sorted(
        Path(directory, name)
        for directory, _, names in os.walk(folder / "snapshots")
        for name in names
        if name != "job"
        and not name.startswith(("lock", "scratch-"))
        and not name.endswith(".draft")
    )


def interrupt(command):
    """Kill a job as soon as it has a snapshot."""
    with started(command):
        until(snapshots)
    if not snapshots():  # before the kill landed, it had made that one into a quotient
        interrupt(command)


def contents(folder=WORK):
    """Everything in a work folder, which must hold only files."""
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def overwrite(path, data):
    path.chmod(0o644)
    path.unlink()
    path.write_bytes(data)


def falsify(path, bit):
    """Flip a bit of a file's first number and give it a good checksum, as bad memory would."""
    with numberfile.opened(path) as file:
        header, (first, *rest) = file.header, file.numbers()
    parts = numberfile.encode(header, [first.bit_flip(bit), *rest], min(header["lengths"]))
    overwrite(path, b"".join(parts))


def with_fault(code):
    """An environment in which every Python process first runs this code, to inject an error."""
    Path("fault").mkdir(exist_ok=True)
    Path("fault/sitecustomize.py").write_text(textwrap.dedent(code))
    return {"PYTHONPATH": str(Path("fault").absolute())}


def stopping(how):
    """An environment in which a job does this once its first snapshot is safe."""
    return with_fault(f"""
        import os, signal
        from arccot_common.files import durable
        def commit(temporary, path, commit=durable.commit):
            commit(temporary, path)
            if path.parent.parent.name == "snapshots" and path.name != "job":
                {how}
        durable.commit = commit
    """)


def killed(command, env=None, **options):
    run(command, 9, env=stopping("os._exit(9)") | (env or {}), **options)


def limited(kind, size):
    """Options that start a command under a `ulimit`, such as "AS" or "FSIZE"."""
    resource = pytest.importorskip("resource")
    kind = getattr(resource, f"RLIMIT_{kind}")
    return {"preexec_fn": partial(resource.setrlimit, kind, (size, size))}
