from collections.abc import Sequence
from dataclasses import dataclass

from forexweb.jobs.models import Job, Status


@dataclass(frozen=True)
class Batch:
    """Several jobs behind one progress bar."""

    jobs: Sequence[Job]

    @property
    def under_way(self) -> bool:
        return any(job.under_way for job in self.jobs)

    @property
    def status(self) -> Status:
        return Status.RUNNING if self.under_way else Status.FINISHED

    @property
    def progress(self) -> int:
        return sum(job.progress if job.under_way else 100 for job in self.jobs) // len(self.jobs)
