"""The kernel's heap. Each test has a process of its own, as the heap cannot be closed again."""

import textwrap
from pathlib import Path

import pytest

from arccot_common.arithmetic.backend import kernel
from tests.support.commands import run

pytestmark = pytest.mark.skipif(not kernel, reason="the heap is part of the kernel")

START = """
import ctypes, os, random, threading
import gmpy2
from gmpy2 import mpz, xmpz
from arccot_common.arithmetic import allocator
from arccot_common.arithmetic.allowance import Allowance, allowing
from arccot_common.arithmetic.backend import kernel
from arccot_common.system.here import system

def ones(mebibytes):
    return gmpy2.bit_mask(int(mebibytes * 2**23) - 128)

def opened(*idle):
    "Returns a function for the mebibytes that this process has gained since."
    allocator.keep_blocks(*idle)
    before = system.resident()
    return lambda: (system.resident() - before) / 2**20
"""


def holds(script):
    Path("script.py").write_text(START + textwrap.dedent(script))
    run("python script.py")


def test_a_program_that_calls_us_keeps_gmps_own_allocator():
    holds("""
        def functions():
            found = [ctypes.c_void_p() for _ in range(3)]
            get = ctypes.CFUNCTYPE(None)(system.gmp_address("__gmp_get_memory_functions"))
            get(*map(ctypes.byref, found))
            return {each.value for each in found}

        before = functions()
        import comppi
        assert comppi.pi_digits(100_000).startswith(comppi.pi_digits(100))
        assert functions() == before
        allocator.keep_blocks()
        assert len(functions() - before) == 3
    """)


def test_pages_wait_for_the_next_number_and_go_back_when_asked():
    holds("""
        grown = opened()
        place = kernel.address(ones(40))
        assert grown() > 35
        first, second = ones(15), ones(25)
        assert (kernel.address(first), kernel.address(second)) == (place, place + (15 << 20))
        assert grown() < 45
        del first
        allocator.release_blocks()
        assert 20 < grown() < 30
        assert second.bit_count() == second.bit_length()
    """)


def test_gaps_add_no_more_than_an_eighth_to_a_steps_peak():
    holds("""
        grown = opened(1 << 20)
        with allowing(Allowance()):
            numbers = [ones(2) for _ in range(16)]
            del numbers[::2]
            numbers += [ones(4) for _ in range(4)]  # which fit none of the gaps
            assert 30 < grown() < 40
            del numbers
            assert grown() > 30
        assert grown() < 5
    """)


def test_numbers_older_than_the_heap_and_those_of_other_threads_stay_whole():
    holds("""
        def churn(numbers, seed):
            chance = random.Random(seed)
            with gmpy2.context(allow_release_gil=True):
                for _ in range(300):
                    index, places = chance.randrange(len(numbers)), chance.randrange(3 << 20)
                    number = numbers[index]
                    number >>= number.bit_scan1()
                    number <<= places  # in place, so GMP reallocates
                    numbers[index] = xmpz(mpz(number) * 3 // 3) if index % 2 else number
                    if places % 50 == 0:
                        allocator.release_blocks()

        values = [random.Random(bits).getrandbits(bits) | 1 for bits in (99, 9**5, 9**6, 9**7) * 2]
        shares = [list(map(xmpz, values)) for _ in range(3)]
        threads = [threading.Thread(target=churn, args=(x, n)) for n, x in enumerate(shares)]
        threads[0].start()
        allocator.keep_blocks(1 << 20)
        for thread in threads[1:]:
            thread.start()
        for thread in threads:
            thread.join()
        assert all([int(x >> x.bit_scan1()) for x in share] == values for share in shares)
    """)


@pytest.mark.posix
def test_a_fork_finds_the_heap_unlocked():
    holds("""
        import signal

        def churn(number=ones(8)):
            with gmpy2.context(allow_release_gil=True):
                while True:
                    number + 1, allocator.forget_peak()

        allocator.keep_blocks(0)
        kept = ones(1)
        threading.Thread(target=churn, daemon=True).start()
        for _ in range(20):
            if not os.fork():
                signal.alarm(20)
                os._exit(kept != ones(1))
            assert os.wait()[1] == 0
        os._exit(0)
    """)


@pytest.mark.posix
def test_pages_of_others_in_its_region_are_left_alone():
    holds("""
        import mmap

        allocator.keep_blocks()
        first = ones(1)
        place, map_at = kernel.address(first) + (2 << 20), system.c_function("mmap")
        map_at.restype = ctypes.c_void_p
        flags = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | mmap.MAP_ANON
        assert map_at(ctypes.c_void_p(place), 4096, *flags, -1, ctypes.c_long(0)) == place
        ctypes.memmove(place, b"theirs", 6)
        for size in (3, 0.5, 4):
            assert ones(size).bit_count() == size * 2**23 - 128
        allocator.release_blocks()
        assert ctypes.string_at(place, 6) == b"theirs"
    """)
