"""Where each result of a cluster's job is: on its workers, in the work folder, or both."""

import asyncio
import io
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from arccot_common.engine import tasks
from arccot_common.engine.steps import File, Step
from arccot_common.engine.workers import remove
from arccot_common.files import durable, numberfile


class Results:
    def __init__(self, client: Any, folder: Path) -> None:
        self._client, self._folder = client, folder
        self.held: dict[str, Any] = {}  # Dask's future for each file's contents, by its name
        self.unsaved: dict[str, Step] = {}  # needed, and not in the work folder
        self._replaced: list[Step] = []  # snapshots in the folder that only unsaved results replace
        self._link = asyncio.Lock()  # one file at a time, which bounds the client's memory

    def _contents(self, file: File) -> bytes:
        path = self._folder / file.name
        with suppress(OSError):
            if not file.length or path.stat().st_size < 2 * file.length + 4096:
                return path.read_bytes()  # the worker checks it
        numbers = tasks.load(self._folder, file)  # the top of a much longer quotient
        return b"".join(numberfile.encode(file.header, numbers, file.length or 0))

    async def send(self, step: Step, workers: list[str]) -> Any:
        """The future of a source, which goes out from the folder unless the workers have it."""
        if step.file.name not in self.held:
            async with self._link:
                if step.file.name not in self.held:
                    contents = await asyncio.to_thread(self._contents, step.file)
                    sent = await self._client.scatter([contents], workers=workers, hash=False)
                    self.held[step.file.name] = sent[0]
        return self.held[step.file.name]

    async def fetch(self, step: Step, future: Any) -> None:
        """Check a result and write it as a temporary file, for `commit`."""

        def store(contents: bytes) -> None:
            file, path = step.file, tasks.temporary(self._folder, step)
            file.read(numberfile.Reader(io.BytesIO(contents), file.name), only_check=True)
            tasks.write(file, path, [contents])

        async with self._link:
            await asyncio.to_thread(store, await self._client.gather(future))

    def commit(self, step: Step) -> None:
        durable.commit(tasks.temporary(self._folder, step), self._folder / step.file.name)
        self.unsaved.pop(step.file.name, None)

    def keep(self, result: Step, *, at_home: bool) -> None:
        if at_home:
            self.commit(result)
        elif result.file.name in self.held:
            self.unsaved[result.file.name] = result

    def release(self, unneeded: Sequence[Step]) -> None:
        self.forget(step.file.name for step in unneeded)
        self._replaced += unneeded

    def checkpointed(self) -> None:
        if not self.unsaved:
            remove(self._folder, self._replaced)
            self._replaced.clear()

    def forget(self, names: Iterable[str]) -> None:
        """Dask frees a result when its last future goes."""
        for name in names:
            self.held.pop(name, None)
            self.unsaved.pop(name, None)

    def discard(self, steps: Sequence[Step]) -> None:
        self.forget(step.file.name for step in steps)
        remove(self._folder, steps)

    def keep_only(self, sources: Collection[Step]) -> None:
        """For a new plan, which may need again what the last had replaced."""
        self.forget(self.held.keys() - {step.file.name for step in sources})
        self._replaced = [step for step in self._replaced if step not in sources]
