"""What runs on a Dask worker: from the contents of a task's source files to those of its result."""

import io
import pickle
import traceback
from collections.abc import Sequence
from pathlib import Path

import gmpy2
from distributed import get_worker

from arccot_common.arithmetic import allocator, caches
from arccot_common.arithmetic.allowance import Allowance
from arccot_common.arithmetic.checked import Checked
from arccot_common.engine import costs
from arccot_common.engine.steps import File
from arccot_common.engine.tasks import Recipe
from arccot_common.errors import CheckError, FaultError, InputError
from arccot_common.files import numberfile
from arccot_common.system.here import system

TOPIC = "comppi"  # of the events that tell a client each task's timings
USABLE = 0.75  # of a worker's memory limit; by default Dask pauses it at 0.8

_threads = 1  # for each long product


class TaskError(Exception):
    """Only the words of another exception, which might not survive the way to the client."""


def cores() -> int:
    return system.cores()


def grant(threads: int) -> None:
    global _threads
    _threads = threads


def _allowance(needs: tuple[int, int, int], result: int) -> int:
    """The worker's limit is its budget. What it holds already includes the task's sources."""
    memory, least, fixed = needs
    worker = get_worker()
    free = float(system.free_memory())
    if limit := worker.memory_manager.memory_limit:
        free = min(free, USABLE * limit - system.resident())
    share = min(free / worker.state.nthreads, system.free_address_space()) / costs.WASTE - result
    if memory + allocator.MOST_IDLE > share:
        allocator.keep_blocks(max(share, least) * allocator.FRUGAL_SHARE)
        allocator.release_blocks()
    else:
        allocator.keep_blocks()
    return Allowance.memory if memory <= share else int(max(share, least)) - fixed


def perform(key: str, order: bytes, *contents: bytes) -> bytes:
    """The order comes from the client, pickled so that the scheduler needs none of our code."""
    try:
        return _perform(key, order, contents)
    except FaultError as fault:
        caches.renew()  # now, as its next task may have been sent already
        fault.worker = get_worker().address
        raise
    except (CheckError, InputError):
        raise
    except BaseException as error:  # SystemExit too, which would end the worker
        words = "".join(traceback.format_exception_only(error)).strip()
    raise TaskError(words)  # out here, as Dask would send the cause along


def _perform(key: str, order: bytes, contents: Sequence[bytes]) -> bytes:
    recipe: Recipe
    recipe, needs, forced = pickle.loads(order)
    worker = get_worker()
    memory = forced or _allowance(needs, recipe.calls[-1].cost.size)
    known, result = dict(zip(recipe.sources, contents, strict=True)), io.BytesIO()

    def load(file: File) -> Sequence[Checked]:
        return numberfile.twice_if_damaged(
            lambda: file.read(numberfile.Reader(io.BytesIO(known[file]), file.name))
        )

    allowance = Allowance(memory, Path(worker.local_directory), lambda: _threads)
    # One of GMP's products, if it is long enough, would stop the worker's heartbeat.
    with gmpy2.context(allow_release_gil=sum(map(len, contents)) > 10**7):
        timings = recipe.perform(load, result.writelines, allowance)
    worker.log_event(TOPIC, {"key": key, "timings": timings})
    return result.getvalue()
