"""Pieces of work for the worker process, which imports them from here."""

import os
import threading
import time

import lorenz_core as lc


def endless(progress):
    while True:
        time.sleep(0.01)
        progress(0.5)


def process_id(progress):
    return os.getpid()


def other_jobs(progress):
    return threading.active_count() - 2  # the main thread, and this one


def refuse(progress):
    raise lc.DataError("it is empty", "Fill it.", column="cases")


def stumble(cell, progress):
    print(cell, flush=True)
    raise KeyError(cell)


def ignore(done):
    pass
