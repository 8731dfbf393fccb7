"""A worker's two pipes. Those of `multiprocessing` take a long import, and each look at one starts
a read and cancels it. Windows cannot wait for a plain pipe, so a worker also rings a bell."""

import sys

assert sys.platform == "win32"

import ctypes
import msvcrt
import os
import pickle
from contextlib import suppress
from functools import cache
from typing import IO, Any

from arccot_common.system import win32

_LENGTH = 4  # bytes that give a message's


@cache
def bell(parent: int) -> int:
    """The event that this process waits for, and its workers set."""
    return win32.CreateEvent(None, False, False, f"arccot-workers-of-{parent}")


class Pipes:
    def __init__(self, incoming: int, outgoing: IO[bytes], parent: int = 0) -> None:
        """A descriptor and a buffered file. Only a worker's end is given the `parent`."""
        self._incoming, self._outgoing, self._parent = incoming, outgoing, parent

    def send(self, message: object) -> None:
        data = pickle.dumps(message)
        try:
            self._outgoing.write(len(data).to_bytes(_LENGTH) + data)
            self._outgoing.flush()
        except OSError as error:  # which Windows calls an invalid argument
            raise BrokenPipeError from error
        if self._parent:
            win32.SetEvent(bell(self._parent))

    def _read(self, size: int) -> bytes:
        data = b""
        while len(data) < size and (more := os.read(self._incoming, size - len(data))):
            data += more
        if len(data) < size:
            raise EOFError
        return data

    def recv(self) -> Any:
        return pickle.loads(self._read(int.from_bytes(self._read(_LENGTH))))

    def poll(self) -> bool:
        handle, waiting = msvcrt.get_osfhandle(self._incoming), ctypes.c_ulong()
        try:
            win32.PeekNamedPipe(handle, None, 0, None, waiting, None)
        except BrokenPipeError:  # `recv` will say so
            return True
        return waiting.value > 0

    def close(self) -> None:
        os.close(self._incoming)
        with suppress(OSError):  # a message to a dead worker is still in the buffer
            self._outgoing.close()
