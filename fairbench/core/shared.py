"""Work that is done once, and charged to every cell that uses it."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

T = TypeVar("T")


@dataclass(eq=False)
class Work:
    """A result, the seconds that it took alone, and the other work that it rests on."""

    result: Any = None
    seconds: float = 0.0
    needs: set["Work"] = field(default_factory=set)


Store = dict[Hashable, Work]


class Account:
    """One cell's use of shared work."""

    def __init__(self) -> None:
        self._open = [Work()]
        self._started = time.perf_counter()

    def get(self, store: Store, key: Hashable, compute: Callable[[], T]) -> T:
        """The stored result for the key, computed first if it is not there."""
        if key not in store:
            work, start = Work(), time.perf_counter()
            self._open.append(work)
            try:
                work.result = compute()
            finally:
                self._open.pop()
            elapsed = time.perf_counter() - start
            work.seconds += elapsed
            self._open[-1].seconds -= elapsed
            store[key] = work
        self._open[-1].needs |= {store[key], *store[key].needs}
        return cast(T, store[key].result)

    @property
    def seconds(self) -> float:
        """What the cell would have taken so far had it shared nothing."""
        own = self._open[0]
        elapsed = time.perf_counter() - self._started
        return elapsed + own.seconds + sum(work.seconds for work in own.needs)
