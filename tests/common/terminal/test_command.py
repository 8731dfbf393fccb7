"""The habits of a command line."""

import subprocess
import sys
from pathlib import Path

import pytest

import comppi
from tests.support import oracles
from tests.support.commands import run

PROGRAMS = ["arccot", "comppi", "resume"]


@pytest.mark.parametrize("program", PROGRAMS)
def test_python_runs_each_package(program):
    assert run(f"python -m {program} --version")[0].startswith(f"{program} {comppi.__version__},")


@pytest.mark.parametrize("before", ["-q --dir x", "--dir=x -qj 1", "-j1 --dir verify"])
def test_options_may_come_before_a_subcommand(before):
    Path("f").write_text("3.14159")
    assert "5 decimals right" in run(f"comppi {before} verify f")[0]
    assert not Path("arccot-files").exists()


def test_an_options_value_is_no_subcommand():
    run("comppi -qo list 5 --exact")
    assert Path("list").read_text() == "3.14159\n"


@pytest.mark.parametrize("program", PROGRAMS)
def test_help_is_a_command(program):
    text = run(f"{program} help")[0]
    assert text == run(f"{program} --help")[0]
    assert "--install-completion" in text


def test_help_on_a_subcommand():
    assert run("comppi help plan")[0] == run("comppi plan -h")[0]


@pytest.mark.parametrize("command", ["comppi", "arccot"])
def test_a_misspelt_subcommand(command):
    assert f"did you mean `{command} verify`?" in run(f"{command} verfiy f", 2)[1]


@pytest.mark.parametrize("command", ["comppi resume", "arccot resume 4M"])
def test_resume_is_a_program_of_its_own(command):
    assert "run just `resume`" in run(command, 2)[1]


def test_a_point_for_thousands():
    assert "20 or 20000" in run("comppi 20.000", 2)[1]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("comppi ver", "verify"),
        ("comppi 100 --ex", "--exact"),
        ("comppi 100 hut", "hutton"),
        ("comppi -q plan 5 --mac", "--machines"),
        ("arccot 5 5 --method cl", "classic"),
        ("resume --li", "--list"),
    ],
)
def test_completion(typed, offered):
    program, *words = typed.split()
    asked = {"COMP_WORDS": typed, "COMP_CWORD": str(len(words))}
    out, _ = run(program, env={f"_{program.upper()}_COMPLETE": "complete_bash", **asked})
    assert out.split() == [offered]


@pytest.mark.parametrize("command", ["list", "--help", "check \u00e9", "9 \u00e9 machin -o \u00e8"])
def test_an_ascii_terminal(command):
    Path("\u00e9").write_text("[1] = 2[3] + [7]")
    shown = "".join(run(f"comppi {command}", env={"PYTHONIOENCODING": "ascii"}))
    assert shown.isascii()
    assert shown


@pytest.mark.parametrize("threads", [0, 1])
def test_a_script_beside_its_own_common_and_resume(threads):
    """Workers are forked without threads, and started afresh with them."""
    for name in ("common", "resume"):
        Path(f"{name}.py").write_text("MINE = True")
    Path("script.py").write_text(
        "import common, resume, comppi, threading\n"
        "assert common.MINE and resume.MINE\n"
        f"if {threads}: threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "print(comppi.pi_digits(500_000, jobs=2))\n"
    )
    out = subprocess.check_output([sys.executable, "script.py"], text=True)
    assert out == oracles.pi(500_000) + "\n"


@pytest.mark.parametrize("command", ["comppi 30 -j 2 --series euler --dir here", "resume"])
def test_a_plain_command_loads_nothing_slow(command):
    _, imports = run(command, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"pydantic", "numpy", "rich", "distributed"}
