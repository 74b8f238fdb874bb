"""Run tasks in order, here or in other processes, and give up any that gets stuck."""

from __future__ import annotations

import contextlib
import multiprocessing
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, Protocol

from ..errors import FormwrightError
from ..processes import follow_parent

# Work that is over within so many seconds is not worth starting processes for.
_HEAD_START = 1.0

Progress = Callable[[Any], None]


class Task(Protocol):
    @property
    def group(self) -> str:
        """Once a task is stuck, the rest of its group is dropped."""

    def run(self, progress: Progress) -> Any:
        """It calls ``progress`` with each step that it begins, which renews its time."""


@dataclass(frozen=True)
class Stuck:
    step: Any
    reason: str


def _too_slow(step: Any, seconds: float) -> Stuck:
    return Stuck(step, f"stopped after {seconds:g} s")


def outcomes(
    tasks: Sequence[Task], jobs: int, seconds: float
) -> Generator[tuple[Any, Any], None, None]:
    """Each task with its result or ``Stuck``. The number of jobs decides only where it is run."""
    waiting, started = deque(tasks), time.monotonic()
    while waiting and _has_alarm() and (jobs == 1 or time.monotonic() < started + _HEAD_START):
        task = waiting.popleft()
        outcome = _run_here(task, seconds)
        yield task, outcome
        if isinstance(outcome, Stuck):
            waiting = deque(each for each in waiting if each.group != task.group)
    yield from _in_workers(list(waiting), jobs, seconds)


class _TimeIsUp(BaseException):
    """No handler for a failed computation may catch it."""


def _has_alarm() -> bool:
    """Whether a task in this thread can be interrupted, without upsetting another's timer."""
    return (
        hasattr(signal, "setitimer")
        and threading.current_thread() is threading.main_thread()
        and not signal.getitimer(signal.ITIMER_REAL)[0]
    )


def _run_here(task: Task, seconds: float) -> Any:
    latest = None

    def progress(step: Any) -> None:
        nonlocal latest
        latest = step
        signal.setitimer(signal.ITIMER_REAL, seconds)

    def ring(*_: Any) -> None:
        raise _TimeIsUp

    before = signal.signal(signal.SIGALRM, ring)
    try:
        progress(None)
        return task.run(progress)
    except _TimeIsUp:
        return _too_slow(latest, seconds)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def _serve(pipe: Any) -> None:
    follow_parent()
    with contextlib.suppress(EOFError, ConnectionError):  # the parent has gone
        while True:
            task = pipe.recv()
            try:
                pipe.send(("done", task.run(lambda step: pipe.send(("step", step)))))
            except (FormwrightError, OSError) as error:
                pipe.send(("error", error))
            except Exception:  # its class may be one that the parent cannot import
                pipe.send(("error", RuntimeError(traceback.format_exc())))


class _Worker:
    def __init__(self, seconds: float) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with _deaf_to_ctrl_c():
            self.process.start()
        far_end.close()
        self.seconds = seconds

    def begin(self, task: Task) -> None:
        # Starting a process is not part of any step, and may be slow.
        self.step, self.deadline = None, time.monotonic() + max(self.seconds, 30)
        with contextlib.suppress(ConnectionError):  # ``outcome`` will find that it has died
            self.pipe.send(task)

    def outcome(self) -> Any:
        """None while it is at work."""
        try:
            while self.pipe.poll():
                word, content = self.pipe.recv()
                if word == "done":
                    return content
                if word == "error":
                    raise content
                self.step, self.deadline = content, time.monotonic() + self.seconds
        except (EOFError, ConnectionError):
            return Stuck(self.step, "its process died")
        return _too_slow(self.step, self.seconds) if time.monotonic() >= self.deadline else None

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


@contextlib.contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A child inherits this, and so prints no traceback if Ctrl-C comes while it starts."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _in_workers(tasks: Sequence[Task], jobs: int, seconds: float) -> Iterator[tuple[Any, Any]]:
    waiting = deque(range(len(tasks)))
    busy: dict[int, _Worker] = {}
    idle: list[_Worker] = []
    done: dict[int, Any] = {}
    dropped: set[str] = set()

    def advance() -> None:
        while waiting and len(busy) < jobs:
            if tasks[number := waiting.popleft()].group not in dropped:
                busy[number] = idle.pop() if idle else _Worker(seconds)
                busy[number].begin(tasks[number])
        soonest = min(worker.deadline for worker in busy.values())
        wait([worker.pipe for worker in busy.values()], max(0, soonest - time.monotonic()))
        for number, worker in list(busy.items()):
            if (outcome := worker.outcome()) is None:
                continue
            done[number] = outcome
            if isinstance(outcome, Stuck):
                busy.pop(number).end()
            else:
                idle.append(busy.pop(number))

    try:
        for number, task in enumerate(tasks):
            if task.group in dropped:
                if number in busy:
                    busy.pop(number).end()
                continue
            while number not in done:
                advance()
            if isinstance(outcome := done.pop(number), Stuck):
                dropped.add(task.group)
            yield task, outcome
    finally:
        for worker in (*busy.values(), *idle):
            worker.end()
