"""Which background jobs a visitor is waiting for."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lorenz_dashboard.processes.pipe import Result, Work

from .cache import Cache
from .jobs import Job
from .state import Visit

_JOBS: Cache[Job[Any]] = Cache(most_each=4)


def start_job(visit: Visit, key: object, work: Work[Result], *, shared: bool) -> Job[Result]:
    """The job for `key`: finished, under way, or started now.

    A job that lost its worker is given once to each visitor who was waiting, and is then started again.
    """
    owner = None if shared else visit
    job = _JOBS.get(key, lambda: Job(work), owner=owner)
    if job.stopped or (job.lost_its_worker and job not in visit.jobs_watched):
        _JOBS.forget(key, owner=owner)
        job = _JOBS.get(key, lambda: Job(work), owner=owner)
    if not job.finished.is_set():
        job.watch(visit.token)
        visit.jobs_watched.add(job)
        visit.jobs_of_this_run.add(job)
    return job


@contextmanager
def dropping_unwanted_jobs(visit: Visit) -> Iterator[None]:
    """Round one run of a page: afterwards, the visitor stops waiting for jobs that it did not ask for.

    A run that the next one cuts short has not had its say. It ends by an exception, and so drops nothing.
    """
    wanted = visit.jobs_of_this_run = set()
    yield
    for job in visit.jobs_watched - wanted:
        job.stop_watching(visit.token)
        visit.jobs_watched.discard(job)
