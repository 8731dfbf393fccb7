"""The manual's examples are run, and must print what it shows.

A page's `console` and `pycon` blocks run in order, in a folder that holds a copy of `examples/` and
appears as /home/me. Times and the name of the arithmetic may differ, and a line of `...` stands for
any lines. Comments just above a block say more:

    <!-- varies -->               any number may differ, as estimates and IDs do, and so may the
                                  step at which a job was stopped
    <!-- not run: the reason -->
    <!-- setup: COMMAND -->       is run first, unseen
    <!-- stopped: COMMAND -->     is started first, and killed at its first snapshot
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import ROOT, snapshots, started, until

pytestmark = [
    pytest.mark.posix,
    pytest.mark.skipif(not shutil.which("bash"), reason="the examples are for bash"),
]

BLOCK = re.compile(r"^((?:<!-- .* -->\n+)*)```(console|pycon)\n((?s:.*?))^```$", re.M)
ALWAYS = {
    r"[\d,.]*\d (?:s|min|h|days)\b": "TIME",
    r"^  work  .*": "  work",
    r"\b(?:\d-lane [A-Z][A-Z\d-]+ kernel|GMP)(?: \d[\d.]*)?": "ARITHMETIC",
}
VARYING = {
    r"stopped at \S+ [a-z]+": "stopped at STEP",
    r"\b(?:[0-9a-f]{6,}|\d[\d,.]*)(?: (?:bytes|[kMGT]B))?": "0",
    r" +": " ",
}
PAGES = [
    pytest.param(path, id=path.name)
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if BLOCK.search(path.read_text("utf-8"))
]


def agrees(shown, printed, varies=False):
    for pattern, stand_in in (ALWAYS | VARYING if varies else ALWAYS).items():
        shown, printed = (re.sub(pattern, stand_in, text, flags=re.M) for text in (shown, printed))
    lines = ("(?:.*\n)*" if s == "..." else re.escape(s) + "\n" for s in shown.splitlines())
    return re.fullmatch("".join(lines), printed) is not None


def shell(command, check=False):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    printed = subprocess.run(
        [shutil.which("bash"), "-c", command],
        env={**os.environ, "PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=check,
    ).stdout
    return printed.replace(os.getcwd(), "/home/me")


def stop(command):
    before = {path.parent for path in snapshots()}
    with started(command):
        until(lambda: {path.parent for path in snapshots()} - before)


def differences(page):
    """A report on each example that does not print what the page shows."""
    names = {}
    for block in BLOCK.finditer(page):
        comments, language, text = block.groups()
        notes = re.findall(r"<!-- (.*?)(?:: (.*))? -->", comments)
        if any(kind == "not run" and reason for kind, reason in notes):
            continue
        for kind, command in notes:
            if kind == "setup":
                shell(command, check=True)
            elif kind == "stopped":
                stop(command)
            elif kind != "varies":
                yield f"a comment that means nothing: {kind}"
        if language == "pycon":
            test, reports = doctest.DocTestParser().get_doctest(text, names, "", "", 0), []
            doctest.DocTestRunner(verbose=False).run(test, out=reports.append, clear_globs=False)
            names = test.globs
            yield from reports
            continue
        before, *examples = re.split(r"^\$ ", text, flags=re.M)
        if before:
            yield f"output with no command: {before}"
        for command, _, shown in (example.partition("\n") for example in examples):
            if not agrees(shown, printed := shell(command), ("varies", "") in notes):
                yield f"$ {command}\n{shown}but it prints\n{printed}"


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_a_page_is_true(page):
    shutil.copytree(ROOT / "examples", "examples")
    if found := list(differences(page.read_text("utf-8"))):
        pytest.fail("\n".join(found), pytrace=False)


@pytest.mark.parametrize(
    ("page", "wrong"),
    [
        ("```console\n$ echo 3.14 in 2 s\n3.14 in 0.51 s\n```", 0),
        ("```console\n$ echo 3.14 in 2 s\n3.15 in 2 s\n```", 1),
        ("```console\n$ echo a; echo b >&2\na\n```", 1),
        ("```console\n$ seq 4\n1\n...\n4\n$ seq 4\n...\n3\n```", 1),
        ("<!-- varies -->\n```console\n$ echo 3 GB\n25 MB\n$ echo 3 GB used\n3 GB free\n```", 1),
        ("<!-- varies -->\n```console\n$ echo stopped at [7] strip\nstopped at [5] sum\n```", 0),
        ("<!-- not run -->\n```console\n```", 1),
        ("```pycon\n>>> x = 1\n```\n```pycon\n>>> x\n1\n>>> x\n2\n```", 1),
    ],
)
def test_a_false_example_is_noticed(page, wrong):
    assert len(list(differences(page))) == wrong
