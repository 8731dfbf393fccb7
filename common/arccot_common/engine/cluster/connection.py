"""Reaching a scheduler: its address or file, and how long to wait."""

import gc
import json
import math
import os
import time
from pathlib import Path
from typing import Any

from arccot_common.errors import InputError, ResourceError, excerpt

ANSWER_SECONDS = 10  # to connect
PATIENCE = "ARCCOT_CLUSTER_WAIT"  # seconds without a worker, or without word from the scheduler
DEFAULT_PATIENCE = 30
_LONGEST_FILE = 1 << 24  # a scheduler file lists the workers too


def patience() -> float:
    """It may be infinite."""
    try:
        seconds = float(os.environ.get(PATIENCE) or DEFAULT_PATIENCE)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise InputError(f"{PATIENCE} must be a number of seconds, or inf")
    return seconds


def _is_address(text: str) -> bool:
    from distributed.comm.addressing import get_address_host_port

    try:
        get_address_host_port(text)
    except (ValueError, NotImplementedError):
        return False
    return True


def _address_in(argument: str) -> str:
    """The argument itself, or what the scheduler file that it names holds."""
    if not os.path.exists(argument):
        if _is_address(argument):
            return argument
        raise InputError(
            "--cluster needs an address such as tcp://HOST:8786 or a scheduler file,"
            f" not {excerpt(argument)}"
        )
    try:
        with Path(argument).open("rb") as file:
            address = json.loads(file.read(_LONGEST_FILE))["address"]
    except OSError as error:
        raise InputError(f"cannot read {argument}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        address = None
    if not (isinstance(address, str) and _is_address(address)):
        raise InputError(f"{argument} is no scheduler file: it is not JSON with an address")
    return address


def address_of(argument: str) -> str:
    """Whoever has set the patience may be waiting for a queued scheduler to write its file."""
    may_come = os.environ.get(PATIENCE) and argument and ":" not in argument
    deadline = time.monotonic() + (patience() if may_come else 0)
    while True:
        try:
            return _address_in(argument)
        except InputError:
            written = os.path.exists(argument) and time.time() - os.path.getmtime(argument) > 2
            if written or time.monotonic() >= deadline:
                raise
        time.sleep(0.2)


def check(argument: str) -> None:
    """Refuse what is wrong before any job begins."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Dask loads numpy, whose threads would spin
    gc.disable()  # collecting would add half to the time that Dask takes to load
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise InputError(
            "--cluster needs Dask: install the extra, with `pip install '.[cluster]'` in the"
            " checkout, or `pip install distributed`"
        ) from None
    finally:
        gc.freeze()
        gc.enable()
    patience()
    address_of(argument)


def connect(address: str) -> Any:
    import logging
    import warnings

    from distributed import Client

    # We report its failures ourselves, in a line each, and we mean to send large messages.
    logging.disable()
    warnings.filterwarnings("ignore", module="distributed")
    base: Any = Client

    class Punctual(base):  # type: ignore[misc]
        def start(self, **options: Any) -> None:
            """Dask's own timeout does not cover a host that accepts and then says nothing."""
            super().start(callback_timeout=ANSWER_SECONDS + 1, **options)

        def __del__(self) -> None:
            """Dask's would wait for a connection that was never made."""

    try:
        return Punctual(address, timeout=ANSWER_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"cannot use the cluster address {address!r}: {error}") from None
    except Exception as error:
        cause = "" if isinstance(error, TimeoutError) else str(error.__cause__ or error)
        raise ResourceError(
            f"no scheduler answered at {address} within {ANSWER_SECONDS} s"
            f" ({cause.rpartition('>: ')[2] or 'timed out'})"
        ) from None
