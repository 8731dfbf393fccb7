"""Where and on what a job runs. None of this changes its result."""

from dataclasses import dataclass, replace
from pathlib import Path

from arccot_common.errors import InputError
from arccot_common.files.numberfile import Header
from arccot_common.units import show_size


@dataclass(frozen=True)
class Settings:
    folder: Path
    jobs: int | None = None
    cluster: str | None = None
    memory: int | None = None  # bytes, for all the processes together
    folder_is_default: bool = False

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be at least 1, not {self.jobs}")

    @property
    def limits(self) -> Header:
        """What a job's record remembers."""
        return _limits_in(vars(self))

    def remembering(self, options: Header) -> tuple["Settings", list[str]]:
        """With a record's limits wherever these set none; and the flags that would set those."""
        taken = {name: n for name, n in _limits_in(options).items() if name not in self.limits}
        shown = {name: show_size(n) if name == "memory" else n for name, n in taken.items()}
        return replace(self, **taken), [f"--{name} {value}" for name, value in shown.items()]


def _limits_in(options: Header) -> Header:
    return {n: v for n in ("memory", "jobs") if type(v := options.get(n)) is int and v > 0}
