"""Which of a cluster's workers can be used: those that answer, match our versions and can run.

No question waits for a worker, as one may be silent. None is sent as bytecode either, which would
crash a worker with another Python.
"""

import asyncio
import importlib.metadata
import math
import os
import pkgutil
import sys
import time
from collections.abc import Coroutine
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from arccot_common import __version__
from arccot_common.engine.cluster import remote
from arccot_common.engine.cluster.connection import ANSWER_SECONDS, PATIENCE, patience
from arccot_common.engine.tasks import Task
from arccot_common.errors import ResourceError
from arccot_common.files.listener import Listener
from arccot_common.units import show_bytes

SILENT_SECONDS = 8  # without a heartbeat, which comes every 0.5 to 5 s up to 800 workers
PAUSED_SECONDS = 2  # with nothing running that could free its memory
FAILURES = 2  # after which a worker is shunned
_GRACE_SECONDS = 2  # for all the workers to answer, once one has
_BUSY_SECONDS_A_BYTE = 10e-9  # a scheduler may not answer while it copies a large file

# By default Dask reckons 0.5 s for a task of an unknown kind, and wants a thread for each 5 s.
_STAND_IN_SECONDS = 0.5
_MOST_STAND_INS = 160  # that is 16 threads, past which the longest chain of steps sets the time

T = TypeVar("T")


@dataclass(eq=False)
class Member:
    name: str
    about: dict[str, Any]  # as the scheduler last described it
    heard: float = 0
    able: float = 0  # when it last could run tasks, or was running one
    probe: Future[str] = field(init=False)  # why it must be refused, if it must
    trouble: str = ""
    cores: int = 1  # that its affinity and quota allow
    tasks: dict[Task, float] = field(default_factory=dict)  # in flight, and when each should end
    failed: set[str] = field(default_factory=set)  # each step once, as its sources may be to blame
    grant: tuple[int, Future[Any]] | None = None  # the threads that it was last told of

    def __post_init__(self) -> None:
        self.host: str = self.about["host"]
        self.threads: int = self.about["nthreads"]

    @property
    def distrust(self) -> int:
        """Its failures, once they are enough for it to be shunned."""
        return len(self.failed) if len(self.failed) >= FAILURES else 0

    @property
    def memory(self) -> float:
        return float(self.about["memory_limit"] or math.inf)


class Roster:
    def __init__(self, client: Any, address: str, work: float, listener: Listener) -> None:
        self._client, self._address, self._listener = client, address, listener
        self._demand = min(math.ceil(work / _STAND_IN_SECONDS), _MOST_STAND_INS)
        self._stand_ins: list[Any] = []
        self._members: dict[str, Member] = {}
        self._patience, self._staffed = patience(), time.monotonic()
        self.usable: dict[str, Member] = {}
        self.reachable: set[str] = set()  # those whose results can be had
        self.bytes_in_flight = 0

    def spawn(self, work: Coroutine[Any, Any, T]) -> Future[T]:
        return asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)

    def ask(self, question: str, **options: Any) -> Any:
        """Dask reports a lost scheduler through many kinds of exception."""

        async def asking() -> Any:
            return await getattr(self._client.scheduler, question)(**options)

        timeout = max(self._patience, ANSWER_SECONDS) + self.bytes_in_flight * _BUSY_SECONDS_A_BYTE
        try:
            deadline, answer = time.monotonic() + timeout, self.spawn(asking())
            while not wait([answer], 0.2).done:
                if self._client.status != "running" or time.monotonic() > deadline:
                    raise TimeoutError
            return answer.result()
        except Exception as error:
            raise ResourceError(
                f"lost the scheduler at {self._address} ({type(error).__name__})"
            ) from None

    async def _run(self, member: Member, *call: Any, **options: str) -> Any:
        return (await self._client.run(*call, workers=[member.name], **options))[member.name]

    async def _probe(self, member: Member) -> str:
        name = member.name
        answers = await self._client.scheduler.broadcast(msg={"op": "versions"}, workers=[name])
        theirs = ".".join(answers[name]["host"]["python"].split(".")[:2])
        if theirs != (ours := "{}.{}".format(*sys.version_info)):
            return f"it runs Python {theirs}, and this is Python {ours}"
        for function, argument in (
            (pkgutil.resolve_name, "arccot_common:__version__"),
            (importlib.metadata.version, "comppi"),  # release 1.0.0 has no such package
        ):
            version = await self._run(member, function, argument, on_error="return")
            if isinstance(version, OSError):
                raise version
            if version == __version__ and function is pkgutil.resolve_name:
                member.cores = await self._run(member, remote.cores)
                return ""
            if isinstance(version, str):
                return f"it has comppi {version}, and this is version {__version__}"
        return f"it does not have comppi installed, and this is version {__version__}"

    def grant(self, member: Member, threads: int) -> None:
        """One message at a time, so that none overtakes another."""
        if not member.grant or (member.grant[0] != threads and member.grant[1].done()):
            member.grant = threads, self.spawn(self._run(member, remote.grant, threads))

    @property
    def trusted(self) -> list[Member]:
        """If all are shunned, those serve that have failed least: their results are checked too."""
        least = min((member.distrust for member in self.usable.values()), default=0)
        return [member for member in self.usable.values() if member.distrust == least]

    def blame(self, member: Member, step: str) -> None:
        was_shunned = member.distrust
        member.failed.add(step)
        if member.distrust and not was_shunned:
            is_needed = member in self.trusted
            outcome = "using it until there is a better one" if is_needed else "going on without it"
            self._listener.warn(f"the worker {member.name} has failed twice; {outcome}")

    def _trouble(self, member: Member, now: float) -> str:
        if now - member.heard > SILENT_SECONDS:
            return "is silent"
        if now - member.able <= PAUSED_SECONDS:
            return ""
        if member.about["status"] != "paused":
            return f"is {member.about['status'].replace('_', ' ')}"
        held, limit = show_bytes(member.about["metrics"]["memory"]), show_bytes(member.memory)
        return f"is paused, as it holds {held} and its memory limit is {limit}"

    def _show_demand(self) -> None:
        """An adaptive cluster sizes itself by the tasks that wait at its scheduler, but ours are
        sent only when a worker is ready. So tasks that no worker can take stand in for them."""
        if all(future.done() for future in self._stand_ins):  # a restart cancels them
            keys = [f"wanted-{os.urandom(8).hex()}" for _ in range(self._demand)]
            self._stand_ins = self._client.map(
                abs, range(self._demand), key=keys, resources={"a resource that none has": 1}
            )

    def call(self) -> None:
        """Bring `usable` and `reachable` up to date. Stops a job that has waited too long."""
        asked = time.monotonic()
        workers, now = self.ask("identity", n_workers=-1)["workers"], time.monotonic()
        with suppress(Exception):  # the next question will tell if the scheduler has gone
            self._show_demand()
        for member in self._members.values():  # a busy scheduler hears no heartbeats either
            member.heard += now - asked
        for name in self._members.keys() - workers.keys():
            self._members.pop(name).probe.cancel()
            if name in self.usable:
                self._listener.warn(f"the worker {name} has gone")
        self.usable = {}
        for name, about in workers.items():
            if name not in self._members:
                self._members[name] = member = Member(name, about, now, now)
                member.probe = self.spawn(self._probe(member))
            self._update(name, about, now)
        self.reachable = {n for n, m in self._members.items() if now - m.heard <= SILENT_SECONDS}
        is_probing = any(not m.trouble for m in self._members.values())
        if self.usable:
            self._staffed = now
        elif now - self._staffed > self._patience + SILENT_SECONDS * is_probing:
            troubles = [
                f"the worker {n} {m.trouble or 'does not answer'}" for n, m in self._members.items()
            ]
            raise ResourceError(
                f"the cluster at {self._address} has had no {'usable ' * bool(troubles)}workers for"
                f" {self._patience:g} s (set {PATIENCE} to wait longer)"
                + "".join(f"\n  {t}" for t in troubles[:10])
            )

    def _update(self, name: str, about: dict[str, Any], now: float) -> None:
        member = self._members[name]
        if about["last_seen"] != member.about["last_seen"]:
            member.heard = now
        if about["status"] == "running" or about["metrics"].get("task_counts", {}).get("executing"):
            member.able = now
        member.about, before = about, member.trouble
        member.trouble = self._trouble(member, now)
        if member.trouble and not before:
            self._listener.warn(f"the worker {name} {member.trouble}; going on without it")
        if not member.probe.done():
            return
        if member.probe.cancelled() or member.probe.exception():
            member.probe = self.spawn(self._probe(member))
        elif refusal := member.probe.result():
            raise ResourceError(f"refusing the worker {name}: {refusal}")
        elif not member.trouble:
            self.usable[name] = member

    def _unanswered(self) -> list[str]:
        """The workers that have yet to say their versions."""
        return [name for name, m in self._members.items() if not (m.probe.done() or m.trouble)]

    def await_workers(self) -> None:
        start, said = time.monotonic(), False
        self.call()
        while not self.usable or (self._unanswered() and time.monotonic() < start + _GRACE_SECONDS):
            if not (said or self.usable or self._unanswered()):
                limit = self._patience
                how_long = f"up to {limit:g} s" if limit < math.inf else "without limit"
                self._listener.note(f"Waiting {how_long} for workers at {self._address}")
                said = True
            time.sleep(0.2 if said else 0.02)
            self.call()
        for name in self._unanswered():
            self._listener.warn(f"the worker {name} has not answered yet; starting without it")
