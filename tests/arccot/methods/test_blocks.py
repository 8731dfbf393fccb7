"""How many blocks a sum is cut into, and that a resumed one finds the snapshots of any choice."""

from fractions import Fraction

import pytest

from arccot._methods.request import Request
from arccot._methods.series import Series, SeriesName
from arccot._methods.split import graph
from arccot_common.engine.steps import ordered
from arccot_common.system.here import system


def ranges(saved=()):
    """By name, whether each range of [239] to ten million digits is a block."""
    request = Request(Series.choose(Fraction(239), SeriesName.AUTO), 33_219_456, "", saved)
    names = {
        step.file.name.rpartition("/")[2]: not step.inputs
        for step in ordered([graph.approximate(request).value])
    }
    return {name: is_block for name, is_block in names.items() if "-range-" in name}


@pytest.mark.parametrize(("cores", "blocks"), [(1, 4), (2, 4), (4, 8), (64, 8)])
def test_blocks_are_joined_only_for_few_cores_and_never_on_resuming(monkeypatch, cores, blocks):
    monkeypatch.setattr(system, "cores", lambda: cores)
    fresh = ranges()
    resumed = ranges([next(iter(fresh))])
    assert sum(fresh.values()) == blocks
    assert sum(resumed.values()) == 8
    assert fresh.keys() <= resumed.keys()
