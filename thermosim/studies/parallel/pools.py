"""The threads and processes of this machine, on which designs run."""

import os
import signal
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

import loky
import psutil
from numpy.typing import NDArray

from thermosim.components.base import Component
from thermosim.studies.common.evaluator import Evaluator, adopt_types
from thermosim.studies.common.outcomes import Outcomes

_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_evaluator: Evaluator  # of a worker process
_types: dict[type[Component], str]


class Pool:
    """Somewhere to run batches of designs."""

    size: int  # how many it runs at once
    deaths: tuple[type[BaseException], ...] = ()  # what a batch raises if its worker dies

    def submit(self, designs: NDArray) -> Future[Outcomes]:
        raise NotImplementedError

    def outcomes(self, batch: Future[Outcomes]) -> Outcomes | None:
        """Return what a finished batch gave, or None if its worker died."""
        try:
            return batch.result()
        except self.deaths:
            return None

    def check(self) -> None:
        """Raise if there is no use in waiting any longer."""

    def close(self) -> None:
        raise NotImplementedError


class Threads(Pool):
    """Ready at once and sharing every cache, but only the compiled loop runs side by side."""

    def __init__(self, evaluator: Evaluator, size: int) -> None:
        self.size, self._evaluator = size, evaluator
        self._executor = ThreadPoolExecutor(size, "thermosim")

    def submit(self, designs: NDArray) -> Future[Outcomes]:
        return self._executor.submit(self._evaluator, designs)

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)


class Processes(Pool):
    """Slow to start. loky neither forks this process nor imports its main script again."""

    deaths = (loky.BrokenProcessPool,)

    def __init__(self, evaluator: Evaluator, size: int) -> None:
        self.size, self._evaluator, self._types = size, evaluator, evaluator.outside_types()
        self._start()

    def _start(self) -> None:
        self._executor = loky.ProcessPoolExecutor(
            self.size,
            initializer=_adopt,
            initargs=(self._evaluator, self._types, os.getpid()),
            env=_ONE_THREAD,
        )

    def submit(self, designs: NDArray) -> Future[Outcomes]:
        try:
            return self._executor.submit(_evaluate, designs)
        except loky.BrokenProcessPool:
            self.close()
            self._start()
            return self._executor.submit(_evaluate, designs)

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


def _adopt(evaluator: Evaluator, types: dict[type[Component], str], parent: int) -> None:
    global _evaluator, _types
    _evaluator, _types = evaluator, types
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to deal with
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """Leave no idle worker behind a parent that was killed."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)


def _evaluate(designs: NDArray) -> Outcomes:
    adopt_types(_types)  # here, so that a study stays on its threads if this fails
    _types.clear()  # once is enough, and running may change what their code holds
    return _evaluator(designs)
