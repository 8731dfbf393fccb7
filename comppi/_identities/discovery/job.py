"""A search as a job: what `comppi search` and `comppi.search` run, and `resume` continues."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from arccot_common.engine.resumable import Resumable
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step
from arccot_common.files.folder import Folder
from arccot_common.files.output import Output
from arccot_common.files.records import Record
from arccot_common.terminal import stdout
from arccot_common.terminal.quiet import quiet_engine
from comppi._identities.arguments import Source
from comppi._identities.discovery import shards
from comppi._identities.discovery.formula import Formula
from comppi._identities.discovery.scope import Scope, scope

_QUICK = 10  # seconds of work that are not worth a work folder


@dataclass(frozen=True)
class Search(Resumable):
    scope: Scope
    cores: int | None = None  # if they are known, and are to decide whether it is begun
    as_json: bool = False

    @cached_property
    def plan(self) -> shards.Plan:
        return shards.Plan.of(self.scope, self.cores)

    @property
    def record(self) -> Record:
        return Record("search", 0, vars(self.scope), {"json": self.as_json})

    @classmethod
    def from_record(cls, record: Record, folder: Path) -> "Search":
        key = record.key
        wanted = scope(None, key["primes"], None, key["size"] + 1, key["denominator"], key["best"])
        return cls(wanted, as_json=record.options["json"])

    @property
    def directories(self) -> list[str]:
        """The shards' directory is shared with the same search from Python, which has no record."""
        return [self.record.directory, shards.directory(self.scope)]

    def describe(self) -> str:
        return f"comppi search {self.scope}"

    def targets(self, folder: Folder) -> list[Step]:
        return self.plan.steps()

    @contextmanager
    def found(self, engine: Engine, record: Record | None = None) -> Iterator[list[Formula]]:
        """The results. Their snapshots are kept until the block ends."""
        is_begun = any(map(engine.folder.snapshots, self.directories))
        is_quick = self.plan.seconds < _QUICK and not is_begun
        place = engine.in_temporary_folder() if is_quick else nullcontext()
        with place, engine.claim(self.directories):
            steps = engine.run(self.plan.steps, record, advice=self.scope.advice)
            yield shards.best(self.scope, map(engine.integers, steps))

    def deliver(self, engine: Engine) -> None:
        engine.unattended = not Output(None).is_terminal
        with self.found(engine, self.record) as found:
            stdout.lines(json.dumps(vars(each)) if self.as_json else each for each in found)
        if not found:
            engine.listener.warn("no identity found; add a prime, or raise --denominator")


def search(
    identity: Source | None = None,
    *,
    primes: Iterable[int] | None = None,
    primes_below: int | None = None,
    terms: int | None = None,
    best: int = 10,
    denominator: int = 2,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> list[Formula]:
    """The `best` identities by Lehmer's measure, proved, best first.

    They are over an identity's primes, or `primes`, or all `primes_below` a number; with `terms`,
    over any `terms` - 1 of those. With a `folder`, repeating a stopped search continues it.
    """
    wanted = scope(identity, primes, primes_below, terms, denominator, best)
    with (
        quiet_engine(folder, jobs, progress=progress) as engine,
        Search(wanted, engine.jobs).found(engine) as found,
    ):
        return found
