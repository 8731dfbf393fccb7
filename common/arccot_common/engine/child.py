"""What a worker process does."""

import math
import traceback
from pathlib import Path
from typing import NamedTuple

from arccot_common.arithmetic import allocator
from arccot_common.arithmetic.allowance import Allowance
from arccot_common.engine.tasks import Recipe, Timings
from arccot_common.errors import Error
from arccot_common.system.interface import Pipe


class Order(NamedTuple):
    recipe: Recipe
    folder: Path
    temporary: Path
    allowance: int
    frugal_within: float | None  # the task's bytes, if freed ones must go back at once


def _carry_out(order: Order, pipe: Pipe) -> Timings | Error:
    granted = 1

    def threads() -> int:
        """The parent sends a larger number when other cores fall idle."""
        nonlocal granted
        while pipe.poll():
            granted = pipe.recv()
        return granted

    allocator.keep_blocks(
        math.inf if order.frugal_within is None else order.frugal_within * allocator.FRUGAL_SHARE
    )
    allowance = Allowance(order.allowance, order.temporary.parent, threads)
    try:
        return order.recipe.perform_in(order.folder, order.temporary, allowance)
    except Error as error:
        return error
    finally:
        if order.frugal_within is not None:
            allocator.release_blocks()
        elif any(call.cost.memory > allocator.WORTH_RETURNING for call in order.recipe.calls):
            allocator.release_blocks(but=allocator.WORTH_KEEPING)


def serve(pipe: Pipe) -> None:
    try:
        while True:
            if isinstance(order := pipe.recv(), Order):  # else a grant that came too late
                pipe.send(_carry_out(order, pipe))
    except (EOFError, ConnectionError, MemoryError):
        pass
    except Exception:
        traceback.print_exc()
