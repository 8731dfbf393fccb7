"""What `resume` uses of this package. It is no part of the public API."""

from comppi._extract.run import ExtractionRun
from comppi._identities.discovery.job import Search
from comppi._run import Run

__all__ = ["ExtractionRun", "Run", "Search"]
