"""What only Windows does. `.ci/windows` runs these under Wine."""

import ctypes
import json
import os
import subprocess
import sys
import threading
import zipfile
from importlib import import_module
from pathlib import Path

import pytest
from gmpy2 import mpz, mpz_urandomb, random_state

from arccot_common.arithmetic import disk
from arccot_common.arithmetic.allowance import LEAST_MEMORY, Allowance, allowing, longest_mpz
from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.products import mul
from arccot_common.engine import tasks
from arccot_common.engine.steps import File
from arccot_common.errors import ResourceError
from arccot_common.files import durable, numberfile
from arccot_common.files.folder import Folder
from arccot_common.system.here import system
from arccot_common.system.windows_shells import quoted
from arccot_common.terminal.messages import Messages
from tests.support import oracles
from tests.support.commands import (
    WINDOWS,
    WORK,
    finish,
    killed,
    run,
    started,
    until,
    with_fault,
)

pytestmark = pytest.mark.skipif(not WINDOWS, reason="this is not Windows")


def test_gmpy2_counts_as_far_as_we_say_and_no_further():
    assert (mpz(1) << system.most_bits - 1).bit_length() == system.most_bits
    with pytest.raises(OverflowError):
        mpz(1) << 2**32


def test_shifts_and_masks_go_further():
    far = 2**33
    assert (disk.shift(mpz(5), -far), disk.shift(mpz(-5), -far)) == (0, -1)
    assert disk.low_bits(mpz(5), far) == disk.residue(mpz(5), far) == 5


@pytest.mark.slow
@pytest.mark.skipif(not kernel, reason="GMP alone takes minutes")
@pytest.mark.parametrize("bits", [longest_mpz() // 2, 2**31 + 2**20])
def test_the_longest_product_in_memory_and_one_past_gmps_limit(bits):
    """Against a prime of the test's own, with GMP's division."""
    prime, state = 2**89 - 1, random_state(1)
    a, b = (mpz_urandomb(state, bits) | mpz(3) << bits - 2 for _ in "ab")
    with allowing(Allowance(threads=lambda: 2)):
        product = mul(a, b)
        assert isinstance(product, disk.DiskInteger) == (2 * bits > 2**32)
        assert product.bit_length() == 2 * bits
        assert product % mpz(prime) == (a % prime) * (b % prime) % prime


def hold_for_a_moment(name):
    threading.Timer(0.3, os.close, [os.open(name, os.O_RDONLY)]).start()


@pytest.mark.parametrize("held", ["draft", "file"])
def test_a_file_that_a_scanner_holds_for_a_moment_is_waited_for(held):
    Path("file").write_bytes(b"old")
    Path("draft").write_bytes(b"new")
    hold_for_a_moment(held)
    durable.commit(Path("draft"), Path("file"))
    assert Path("file").read_bytes() == b"new"
    hold_for_a_moment("file")
    system.remove(Path("file"))
    assert os.listdir() == []


def test_a_snapshot_that_gets_its_name_while_it_is_being_opened_is_read(monkeypatch):
    """Wine opens a file again by the name that it had."""
    allowance = Allowance(LEAST_MEMORY, Path())
    file, number, reopen = File("saved"), mpz(3) << 2 * allowance.longest, system.reopen
    tasks.write(file, draft := Path("saved.draft"), numberfile.encode(file.header, [number]))

    def renamed_first(descriptor):
        if draft.exists():
            durable.commit(draft, Path("saved"))
        return reopen(descriptor)

    monkeypatch.setattr(system, "reopen", renamed_first)
    with allowing(allowance):
        (found,) = tasks.load(Path(), file)
        assert not draft.exists()
        assert disk.in_memory(found.value) == number


def test_a_damaged_file_is_set_aside_once_a_scanner_lets_go():
    Path("5-10.quotient").touch()
    hold_for_a_moment("5-10.quotient")
    Folder(Path(), Messages()).set_aside(Path("5-10.quotient"), "it is empty")
    assert (os.listdir(), os.listdir("damaged")) == (["damaged"], ["5-10.quotient"])


@pytest.mark.parametrize("command", ["comppi 100", "arccot 100 5"])
def test_a_work_folder_on_a_missing_drive(command):
    _, err = run(command + r" --dir Q:\work", 2)
    assert err.endswith("there is no Q:\\; name another with --dir\n")


def test_a_file_that_stays_open_is_reported_and_left_whole(monkeypatch):
    monkeypatch.setattr("arccot_common.system.windows_files.PATIENCE", 0.1)
    Path("file").write_bytes(b"old")
    Path("draft").write_bytes(b"new")
    with Path("file").open() as file, pytest.raises(ResourceError, match="cannot write file"):
        durable.commit(Path("draft"), Path(file.name))
    assert Path("file").read_bytes() == b"old"


def test_a_commit_is_flushed_before_and_after_a_move_that_writes_through(monkeypatch):
    from arccot_common.system import win32

    calls, move = [], win32.MoveFileEx
    monkeypatch.setattr(win32, "FlushFileBuffers", lambda _: calls.append(os.listdir()))
    monkeypatch.setattr(win32, "MoveFileEx", lambda *given: calls.append(given[2]) or move(*given))
    Path("draft").touch()
    durable.commit(Path("draft"), Path("file"))
    assert calls == [["draft"], 1 | 8, ["file"], ["file"]]


def test_a_failed_flush_stops_the_job(monkeypatch):
    def flush(_):
        raise ctypes.WinError(1117)  # ERROR_IO_DEVICE

    monkeypatch.setattr("arccot_common.system.win32.FlushFileBuffers", flush)
    Path("draft").touch()
    with pytest.raises(ResourceError, match="cannot write file"):
        durable.commit(Path("draft"), Path("file"))
    assert os.listdir() == ["draft"]


@pytest.mark.parametrize(
    ("command", "is_early", "code"),
    [
        ("comppi 300k", True, 0),
        ("comppi 3e5 -j1", False, 0),
        ("comppi 300", False, 0),
        ("comppi 300,000 no-such-file", True, 2),
        ("resume 300k --json", False, 2),
    ],
)
def test_a_long_job_starts_its_workers_before_it_loads(command, is_early, code):
    watched = with_fault("""
        import os, sys
        def watch(event, _):
            if event == "subprocess.Popen":
                print("late" if "ctypes" in sys.modules else "early", file=sys.stderr, flush=True)
        sys.addaudithook(watch)
        os.cpu_count = lambda: 2
    """)
    out, err = run(f"{command} -q", code, env=watched)  # a worker would hold its pipes
    assert err.count("early") == 2 * is_early
    assert not (is_early and "late" in err)
    assert code or out[:300_000].startswith(oracles.pi(min(len(out) - 10, 299_000)))


def test_a_workers_pipes_carry_any_bytes_and_show_a_message_and_a_death(monkeypatch):
    Path("echo.py").write_text("""if True:
        def serve(pipe):
            print("no answer", flush=True)
            pipe.send(pipe.poll())
            while not pipe.poll():
                pass
            pipe.send((pipe.recv(), pipe.poll()))
    """)
    monkeypatch.syspath_prepend(Path.cwd())
    pipe = system.start_worker(import_module("echo").serve, workers := {})
    until(lambda: system.ready([pipe], 1000))  # only the bell ends so long a wait
    assert (pipe.recv(), system.ready([pipe], 0)) == (False, [])
    pipe.send(data := bytes(range(256)) * 1000 + b"\r\n")
    assert pipe.recv() == (data, False)
    workers[pipe].wait()
    assert system.ready([pipe], 0) == [pipe]
    with pytest.raises(EOFError):
        pipe.recv()
    with pytest.raises(BrokenPipeError):
        pipe.send(1)
    pipe.close()


def test_imports_find_what_python_would_and_see_a_changed_source():
    files = ["__init__", "plain", "inner/__init__", "both", "both/__init__", "bare/deep"]
    for name in files:
        Path(f"top/{name}.py").parent.mkdir(parents=True, exist_ok=True)
        Path(f"top/{name}.py").write_text(f"said = {name!r}")
    Path("show.py").write_text("""if True:
        from importlib.util import find_spec
        from arccot_common.system import windows_imports
        windows_imports.install()
        from top import plain, inner, both
        from top.bare import deep
        for each in plain, inner, both, deep:
            print(each.said, type(each.__loader__).__name__, hasattr(each, "__path__"))
        print(find_spec("top.Plain"), find_spec("top.missing"))
    """)
    assert run("python show.py")[0].splitlines() == [
        "plain _Loader False",
        "inner/__init__ _Loader True",
        "both/__init__ SourceFileLoader True",
        "bare/deep _Loader False",
        "None None",
    ]
    (cached,) = Path("top/__pycache__").glob("plain.*")
    cached.write_bytes(cached.read_bytes().replace(b"\x05plain", b"\x05saved"))
    assert run("python show.py")[0].startswith("saved")
    Path("top/plain.py").write_text("said = 'changed'")
    assert run("python show.py")[0].startswith("changed")


def test_imports_keep_to_the_order_of_the_path():
    for name in "b/one", "c/one", "c/zipped", "b/two/part", "c/two":
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(f"{name}.py").write_text(f"said = {name!r}")
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("zipped.py", "said = 'a.zip'")
    Path("show.py").write_text("""if True:
        import sys
        from arccot_common.system import windows_imports
        windows_imports.install()
        sys.path += ["missing", "a.zip", "b", "c"]
        import one, two, zipped
        print(one.said, two.said, zipped.said, type(one.__loader__).__name__)
    """)
    assert run("python show.py")[0].split() == ["b/one", "c/two", "a.zip", "_Loader"]


@pytest.mark.parametrize("joins", [1, 0])
def test_workers_start_though_a_job_object_takes_only_one_or_none(joins):
    """A Python from the Microsoft Store is reported to allow one."""
    fault = with_fault(f"""
        import ctypes, sys
        from arccot_common.system import win32
        def assign(job, process, jobs=[], assign=win32.AssignProcessToJobObject):
            if jobs.count(job) >= {joins}:
                raise ctypes.WinError(win32.ERROR_INVALID_PARAMETER)
            jobs.append(job)
            print("joined", assign(job, process), file=sys.stderr)
        win32.AssignProcessToJobObject = assign
    """)
    out, err = run("comppi 500k --exact -q -j 2", env=fault)
    assert (out, err) == (oracles.pi(500_000) + "\n", "joined 1\n" * 2 * joins)


def test_a_count_that_may_have_lost_its_caret_in_cmd_gets_a_warning(monkeypatch):
    """Wine lacks the call by which psutil names a process, so another stands in for it."""
    fault = with_fault("""
        import _winapi, ctypes, os, psutil
        def name(process):
            path, size = ctypes.create_unicode_buffer(999), ctypes.c_ulong(999)
            handle = _winapi.OpenProcess(0x1000, False, process.pid)
            ctypes.windll.kernel32.QueryFullProcessImageNameW(handle, 0, path, ctypes.byref(size))
            return os.path.basename(path.value)
        psutil.Process.name = name
    """)
    monkeypatch.setenv("PYTHONPATH", fault["PYTHONPATH"])
    Path("typed.cmd").write_text(f"@{Path(sys.executable).with_name('comppi')} 10^6 --exact -q")
    typed = subprocess.run("typed.cmd", shell=True, capture_output=True, text=True)
    assert typed.stderr == "warning: cmd drops ^, so DIGITS is 106. If you meant 10^6, write 1e6\n"
    assert typed.stdout == oracles.pi(106) + "\n"


def test_bars_are_erased_in_a_console_while_stdout_goes_elsewhere():
    Path("draw.py").write_text("""if True:
        import ctypes, msvcrt, os
        from arccot_common.terminal.screens import Row, screen_for
        with open(os.open("CONOUT$", os.O_RDWR), "w", encoding="utf-8") as console:
            console.write = lambda text: print(end=text)
            screen = screen_for(console, anywhere=False)
            screen.show([Row("all", 0.5, "")])
            screen.close()
            mode, handle = ctypes.c_ulong(), msvcrt.get_osfhandle(console.fileno())
            ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode))
            assert mode.value & 4
    """)
    out, _ = run("python -X utf8 draw.py", creationflags=subprocess.CREATE_NO_WINDOW)
    assert "50%" in out
    assert out.endswith("\x1b[1A\x1b[2K")


def test_cmd_gives_back_the_words_that_were_quoted():
    words = ["my files", "a&b|c<d>^e", "$x`", "[1] = 4[5] - [239]", "a b\\", "", "50%", "%PATH%"]
    Path("show.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = " ".join(quoted(word, "cmd") for word in [sys.executable, "show.py", *words])
    assert json.loads(subprocess.check_output(line, shell=True)) == words


def test_ctrl_c_stops_it_and_says_how_to_continue():
    """A script with a console of its own presses the keys, which reach all programs there."""
    Path("press.py").write_text("""if True:
        import ctypes, os, signal, subprocess, sys, time
        from pathlib import Path
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)  # Ctrl-C may have been off
        signal.signal(signal.SIGINT, lambda *_: None)
        job = subprocess.Popen(sys.argv[1:])
        while job.poll() is None and not list(Path("my files").glob("*.quotient")):
            time.sleep(0.01)
        os.kill(0, signal.CTRL_C_EVENT)
        sys.exit(job.wait())
    """)
    command = f"python press.py {sys.executable} -m comppi 1M --exact -o pi.txt --dir 'my files'"
    _, err = run(command, 130, creationflags=subprocess.CREATE_NO_WINDOW)
    assert err.endswith('To continue: resume --dir "my files"\n')
    assert not Path("pi.txt").exists()
    run(err.partition("To continue: ")[2])
    assert Path("pi.txt").read_text() == oracles.pi(1_000_000) + "\n"


def test_a_job_on_disk_is_killed_and_resumed():
    on_disk = {"ARCCOT_STEP_MEMORY": "1M"}  # so that the kernel's workspace is in a file too
    killed("arccot 1M 239 -j 2", env=on_disk)
    run("resume -j 2", env=on_disk)
    with numberfile.opened(WORK / "239-1000000.quotient") as file:
        assert file.numbers() == [oracles.arccot(239, mpz(2) ** file.header["bits"])]
    assert len(os.listdir(WORK)) == 1


def test_wildcards_are_expanded_and_cotangents_are_not():
    Path("2").touch()
    assert "239-10.quotient" in run("arccot 10 [239]")[0]
    Path("a.txt").write_text("[1] = 4[5] - [239]")
    Path("b.txt").write_text("[1] = 2[3] + [7]")
    assert [line[:5] for line in run("comppi check *.txt")[0].splitlines()] == ["a.txt", "b.txt"]


def test_stdout_carries_the_same_bytes_as_elsewhere_and_its_reader_may_leave():
    with open("out", "wb") as out:
        run("comppi 50 --exact", stdout=out)
    assert Path("out").read_bytes() == oracles.pi(50).encode() + b"\n"
    with started("comppi 200k -q") as job:
        assert job.stdout.read(4) == "3.14"
        job.stdout.close()
        assert (job.wait(), job.stderr.read()) == (0, "")


def test_a_device_as_the_output():
    run("comppi 50 -o NUL")
    assert os.listdir() == ["arccot-files"]


def test_without_the_kernel_it_runs_on_gmp_and_says_how_to_get_a_wheel():
    fault = with_fault("""
        import sys
        sys.modules["arccot_common.arithmetic._kernel"] = None
        from arccot_common.engine import runner
        runner.LONG_JOB = 0
    """)
    with started("comppi 1000 --exact", env=fault) as job:
        out, err = finish(job)
    assert out == oracles.pi(1000) + "\n"
    assert "wheel for win_amd64" in err
