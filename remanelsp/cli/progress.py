"""Progress on standard error: a bar in a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 5


@contextmanager
def progress_bar(label: str, counted: bool = True) -> Iterator[Callable[[float, float], None]]:
    """Gives a function to call with what is done and what there is in all."""
    if not sys.stderr.isatty():
        yield _lines(label, counted)
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread, since workers may be forked
    shape = None if counted else "{desc}: {percentage:3.0f}%|{bar}| Ctrl-C keeps the best so far"
    with tqdm(desc=label, leave=False, delay=0.3, bar_format=shape, total=1, miniters=0) as bar:

        def update(done: float, total: float) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield update


def _lines(label: str, counted: bool) -> Callable[[float, float], None]:
    last = time.monotonic()

    def update(done: float, total: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS or (counted and done == total):
            last = time.monotonic()
            state = f"{done:.0f}/{total:.0f}" if counted else f"{done / total:.0%}"
            print(f"{label}: {state}", file=sys.stderr, flush=True)

    return update
