"""Slow work in the worker process."""

import os
import subprocess
import sys
from functools import partial

import pandas as pd
import psutil
import pytest

import lorenz_core as lc
from lorenz_dashboard import pipeline
from lorenz_dashboard.analysis.compute import compute
from lorenz_dashboard.processes.delegating import delegate
from lorenz_dashboard.visit.background import dropping_unwanted_jobs, start_job
from lorenz_dashboard.visit.jobs import Job
from lorenz_dashboard.visit.state import Visit
from tests.helpers import ROOT, eventually
from tests.pages.plain import choices_for
from tests.work import endless, ignore, other_jobs, process_id, refuse


def test_the_worker_gives_the_intervals_that_this_process_would():
    choices = choices_for("case_control", "oesophageal_cancer")
    there = delegate(partial(compute, choices.setup.analysis, choices.frames), ignore).results[""]
    here = pipeline.work_out(choices).results[""]
    assert there.method_b.gini.low is not None and there.method_b.gini == here.method_b.gini
    pd.testing.assert_frame_equal(there.table, here.table)
    assert delegate(process_id, ignore) != os.getpid()


def test_a_long_job_shares_its_turn_and_stops_when_no_one_waits():
    long, short = Job(endless), Job(other_jobs)
    long.watch("first")
    long.watch("second")
    assert eventually(lambda: long.progress == 0.5)
    short.watch("third")
    assert short.finished.wait(60) and short.result >= 1
    long.stop_watching("first")
    assert not long.finished.wait(0.3)
    long.stop_watching("second")
    assert long.finished.wait(60) and long.stopped
    assert eventually(lambda: delegate(other_jobs, ignore) == 0)


def test_a_fault_in_the_data_comes_back_whole():
    with pytest.raises(lc.DataError, match="it is empty") as raised:
        delegate(refuse, ignore)
    assert (raised.value.column, raised.value.remedy) == ("cases", "Fill it.")


def test_a_dead_worker_is_reported_once_and_replaced():
    visit = Visit()

    def run_of_a_page():
        with dropping_unwanted_jobs(visit):
            return start_job(visit, "endless", endless, shared=False)

    first_worker, job = delegate(process_id, ignore), run_of_a_page()
    assert eventually(lambda: job.progress)
    psutil.Process(first_worker).kill()
    assert job.finished.wait(60) and run_of_a_page().lost_its_worker
    again = run_of_a_page()
    assert eventually(lambda: again.progress) and not again.error
    assert delegate(process_id, ignore) != first_worker
    again.stop_watching(visit.token)


_SERVER = """
from functools import partial
from lorenz_dashboard.processes.delegating import delegate
from tests.work import ignore, process_id, stumble
try:
    delegate(partial(stumble, "secret"), ignore)
except Exception as error:
    print(type(error).__name__, delegate(process_id, ignore))
"""


def test_a_fault_is_logged_without_its_message_and_the_worker_ends_with_its_server():
    # This returns only once the worker has closed its copy of the log, by ending.
    server = subprocess.run([sys.executable, "-c", _SERVER], cwd=ROOT, capture_output=True, timeout=120)
    assert server.stdout.split()[0] == b"LoggedFault"
    assert b"Unexpected KeyError" in server.stderr and b"in stumble" in server.stderr
    assert b"secret" not in server.stdout + server.stderr
