"""The engine behind the Python API, which prints only warnings, and progress if asked."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from arccot_common.engine.runner import Engine
from arccot_common.engine.settings import Settings
from arccot_common.files.folder import expanded
from arccot_common.terminal.messages import Messages
from arccot_common.units import parse_size


@contextmanager
def quiet_engine(
    folder: str | os.PathLike[str] | None,
    jobs: int | None,
    memory: int | str | None = None,
    *,
    progress: bool = False,
) -> Iterator[Engine]:
    """In the folder given, or in a temporary one."""
    size = None if memory is None else parse_size(str(memory), "memory")
    settings = Settings(Path(expanded(folder or "")), jobs, memory=size)
    engine = Engine(settings, Messages(quiet=True, progress=progress))
    with engine.in_temporary_folder() if folder is None else nullcontext():
        yield engine
