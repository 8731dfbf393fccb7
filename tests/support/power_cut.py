"""Cut the power at every file operation of a job: `power_cut.py COMMAND...` in an empty folder.

For each operation in turn, a real process runs the job and stops dead there. The folder is then
rebuilt in each way that a disk might have kept it, and another process must finish the job.
"""

import math
import os
import pickle
import shutil
import stat
import sys
import traceback
from itertools import count
from pathlib import Path

import arccot._cli
import comppi._commands.main
import resume._cli
from arccot._methods import request
from arccot._methods.split import graph, ranges, tree
from arccot_common.engine import runner, schedule
from comppi._digits import emit

MAINS = {
    "arccot": arccot._cli.main,
    "comppi": comppi._commands.main.main,
    "resume": resume._cli.main,
}
TOP = Path.cwd()
DISK = TOP / "disk"
OPERATIONS = ("open", "os.rename", "os.remove", "os.mkdir", "os.rmdir")


def shrink():
    """Give a tiny job the shape of a huge one: every kind of step, each with its own file."""
    ranges.BLOCK_SCALE, ranges._SHORT_BLOCK = 600, 0
    graph.SLICES, graph._CUT_FROM, tree.LONGEST_LEAF = 2, 1, 8
    emit.PIECE_SCALE, emit.LEAF = 1, 60
    request.STAGE_SECONDS = 1.1e-5
    schedule.LONGEST_TASK, runner.SMALL_JOB = -1, math.inf


class Disk:
    """What a process has synced: the contents of files, and the names in folders, by inode."""

    def __init__(self, cut_at):
        self.synced, self.left, self.watching = {}, cut_at, True
        self.renamed, self.durable = [], []

    def fsync(self, descriptor):
        self.operation()
        self.watching = False
        os.dup(descriptor)  # so that the inode's number is not reused
        status = os.fstat(descriptor)
        if stat.S_ISDIR(status.st_mode):
            self.synced[status.st_ino] = self.names(descriptor)
            self.durable = list(self.renamed)
        else:
            self.synced[status.st_ino] = os.pread(descriptor, status.st_size, 0)
        self.watching = True

    def audit(self, event, arguments):
        # Opening a folder to write makes a scratch file with no name, which no cut can leave.
        reading = event == "open" and (not arguments[2] & os.O_CREAT or os.path.isdir(arguments[0]))
        if self.watching and event in OPERATIONS and not reading:
            self.operation()
            if event == "os.rename" and Path(arguments[1]).name != "job":
                self.renamed.append(os.fspath(arguments[1]))

    def operation(self):
        self.left -= 1
        if self.left < 0:
            self.end(None)

    def end(self, code):
        self.watching = False
        images = [self.image(DISK, fate) for fate in ("discarded", "zeroed", "only removals kept")]
        (TOP / "outcome").write_bytes(pickle.dumps((code, images, self.durable)))
        os._exit(0)

    def names(self, folder):
        return {entry.name: (entry.inode(), entry.is_dir()) for entry in os.scandir(folder)}

    def image(self, folder, fate):
        """The files that survive, by path, if what was not synced meets this fate."""
        now = self.names(folder)
        kept = self.synced.get(folder.stat().st_ino, {})
        if fate == "zeroed":
            kept = now
        elif fate == "only removals kept":
            kept = {name: entry for name, entry in kept.items() if name in now}
        files = {}
        for name, (inode, is_folder) in kept.items():
            if not is_folder:
                size = (folder / name).stat().st_size if fate == "zeroed" else 0
                files[folder / name] = self.synced.get(inode, bytes(size))
            elif name in now:
                files |= self.image(folder / name, fate)
        return files


def run(command, cut_at=math.inf):
    """The exit code (None if cut), the images of the disk, and the results made durable."""
    (TOP / "outcome").unlink(missing_ok=True)
    if not os.fork():
        try:
            os.chdir(DISK)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            os.dup2(os.open(TOP / "stderr", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
            disk = Disk(cut_at)
            os.fsync, sys.argv = disk.fsync, [*command, "--quiet"]
            sys.addaudithook(disk.audit)
            try:
                MAINS[command[0]]()
            except SystemExit as exit:
                disk.end(exit.code)
        finally:
            traceback.print_exc()
            os._exit(1)
    os.wait()
    complaints = (TOP / "stderr").read_text()
    assert all("one identity" in line for line in complaints.splitlines()), complaints
    return pickle.loads((TOP / "outcome").read_bytes())


def restore(image):
    shutil.rmtree(DISK, ignore_errors=True)
    DISK.mkdir()
    for path, data in image.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


def files():
    return {path: path.read_bytes() for path in DISK.rglob("*") if path.is_file()}


def recover(command, image, saved, expected):
    """From an image in which the steps `saved` had been made durable."""
    assert all(image[path] == data for path, data in expected.items() if path in image)
    restore(image)
    finished = expected.keys() <= image.keys()
    if not any(path.name == "job" for path in image):
        assert finished or not saved, "a job with snapshots had no record"
    else:
        command = ["resume"]
    code, _, redone = run(command)
    assert code == 0
    assert files() == expected, files().keys() ^ expected.keys()
    assert finished or not set(saved) & set(redone), "work was lost"


def main(command):
    shrink()
    restore({})
    code, images, steps = run(command)
    expected, seen = files(), []
    assert code == 0
    assert all(expected.items() <= image.items() for image in images), "success was not durable"
    for cut_at in count():
        restore({})
        code, images, saved = run(command, cut_at)
        if code is not None:
            break
        for image in images:
            if (image, saved) not in seen:
                seen.append((image, saved))
                recover(command, image, saved, expected)
    print(cut_at, "cuts", len(seen), "recoveries", len(steps), "steps:", *steps)


if __name__ == "__main__":
    main(sys.argv[1:])
