"""Pausing the garbage collector where it would only search the same objects again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_paused = False


@contextmanager
def paused_collection() -> Iterator[None]:
    """Pause it for the whole work of a process, and spare the exit a last search."""
    global _paused
    _paused = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        resume_collection()


def resume_collection() -> None:
    """End the pause, before long work. A collector that the user has turned off stays off."""
    global _paused
    if _paused:
        _paused = False
        gc.enable()


@contextmanager
def briefly_paused(pause: bool) -> Iterator[None]:
    """Pause it while a great many objects are made and dropped, if it is on, and then resume it."""
    pause = pause and gc.isenabled()
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()
