"""Run tasks on workers, storing each reply as it arrives and skipping those already stored."""

import os
import pickle
import queue
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from geofactor.analytic.errors import InputError

from .pool import Crew, run_isolated
from .store import Store
from .worker import Reply

TIMEOUT = 120.0
MAX_JOBS = 256
_MAX_TIMEOUT = 1e6
_SUBMITTED_AHEAD = 2000  # to an executor of unknown size

Submit = Callable[[bytes], Future[Reply]]


@dataclass(frozen=True)
class Task:
    """A call of an importable function that returns a JSON-ready dict."""

    function: Callable[..., dict[str, Any]]
    arguments: tuple[Any, ...]
    key: str | None  # the fingerprint to store its reply under; None if there is no sure one


@dataclass(frozen=True)
class Running:
    """Where and how tasks run. None of it changes a result."""

    jobs: int | None = None
    executor: Executor | None = None
    cache: bool | str | Path = True
    progress: bool = False
    timeout: float = TIMEOUT

    def __post_init__(self) -> None:
        jobs, timeout = self.jobs, self.timeout
        if jobs is not None and not (isinstance(jobs, Integral) and 1 <= jobs <= MAX_JOBS):
            raise InputError(f"jobs = {jobs}: must be a whole number from 1 to {MAX_JOBS}")
        if jobs is not None and self.executor is not None:
            raise InputError("jobs conflicts with an executor, which has its own workers")
        if not (isinstance(timeout, Real) and 0 < timeout <= _MAX_TIMEOUT):
            raise InputError(f"timeout = {timeout}: must be above 0 and at most {_MAX_TIMEOUT:g} s")


def run_tasks(
    tasks: Iterable[Task | Reply], count: int, running: Running
) -> tuple[list[Reply], int]:
    """The replies to `count` tasks in their order, and how many of them came from the store.

    A reply in place of a task is passed through. Tasks are drawn only as workers need them.
    """
    store = Store(running.cache)
    replies: list[Reply] = []
    waiting: dict[str | int, list[int]] = {}  # key -> the places of tasks with that key
    under_way: dict[Future[Reply], str | int] = {}
    arrived: queue.SimpleQueue[Future[Reply]] = queue.SimpleQueue()
    stored = done = 0

    def collect() -> None:
        nonlocal done
        future = _next_arrival(arrived)
        key, reply = under_way.pop(future), _reply_of(future)
        if isinstance(key, str) and isinstance(reply, dict):
            store.put(key, reply)
        for place in waiting.pop(key):
            replies[place] = reply
            done += 1
        show(done)

    with _submitter(running) as (submit, ahead), _progress_bar(count, running.progress) as show:
        try:
            for place, task in enumerate(tasks):
                known = task if not isinstance(task, Task) else task.key and store.get(task.key)
                replies.append(known or {})
                if not isinstance(task, Task) or known:
                    stored += isinstance(task, Task)
                    done += 1
                elif (key := task.key or place) in waiting:
                    waiting[key].append(place)
                else:
                    show(done)
                    future = _start(task, submit)
                    waiting[key], under_way[future] = [place], key
                    future.add_done_callback(arrived.put)
                while len(under_way) >= ahead or not arrived.empty():
                    collect()
            while under_way:
                collect()
        finally:
            for future in under_way:
                future.cancel()
    return replies, stored


def _start(task: Task, submit: Submit) -> Future[Reply]:
    try:
        return submit(pickle.dumps((task.function, task.arguments)))
    except Exception as error:  # a broken executor, or arguments that do not pickle
        failed: Future[Reply] = Future()
        failed.set_exception(error)
        return failed


def _next_arrival(arrived: queue.SimpleQueue[Future[Reply]]) -> Future[Reply]:
    while True:
        try:
            return arrived.get(timeout=0.5)  # Windows notices Ctrl-C only between waits
        except queue.Empty:
            continue


def _reply_of(future: Future[Reply]) -> Reply:
    if future.cancelled():
        return "the executor cancelled this case"
    if (error := future.exception()) is not None:
        return " ".join(f"not run: {type(error).__name__}: {error}".split())
    return future.result()


@contextmanager
def _submitter(running: Running) -> Iterator[tuple[Submit, int]]:
    """A function that submits a call, and how many calls to keep submitted."""
    timeout = float(running.timeout)
    if (executor := running.executor) is not None:
        yield (lambda call: executor.submit(run_isolated, call, timeout)), _SUBMITTED_AHEAD
        return
    jobs = int(running.jobs or min(_processors(), MAX_JOBS))
    crew, threads = Crew(), ThreadPoolExecutor(jobs)  # each thread only waits on a worker
    try:
        yield (lambda call: threads.submit(crew.run, call, timeout)), 4 * jobs
    finally:
        crew.stop()
        threads.shutdown(cancel_futures=True)


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _progress_bar(count: int, is_wanted: bool) -> Iterator[Callable[[int], None]]:
    """A function that shows how many tasks are done. The bar appears at its first call."""
    bar = None

    def show(done: int) -> None:
        nonlocal bar
        if bar is None and is_wanted and sys.stderr is not None:
            from tqdm import tqdm

            pause = 0.2 if sys.stderr.isatty() else 2  # spare a log file
            bar = tqdm(total=count, initial=done, unit="case", mininterval=pause)
        if bar is not None:
            bar.update(done - bar.n)

    try:
        yield show
        if bar is not None:
            show(count)
    finally:
        if bar is not None:
            bar.close()
