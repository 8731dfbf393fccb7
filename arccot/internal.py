"""What `comppi` and `resume` use of this package. It is no part of the public API."""

from arccot._cotangent import LONGEST, Cotangent, PiSeries, label, order
from arccot._job import Job, supply, tally
from arccot._methods.series import SeriesName
from arccot._methods.strategy import Method, Strategy
from arccot._quotient import Spec, inventory
from arccot._verify import describe_fault, find_faults

__all__ = [
    "LONGEST",
    "Cotangent",
    "Job",
    "Method",
    "PiSeries",
    "SeriesName",
    "Spec",
    "Strategy",
    "describe_fault",
    "find_faults",
    "inventory",
    "label",
    "order",
    "supply",
    "tally",
]
