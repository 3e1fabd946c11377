"""Load or compile parts of the search in a thread, so that the clock and Ctrl-C are heeded."""

import math
import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Future, wait
from typing import Any

from smsc_mip.core.run import Run

#: From the module `compiled` to one compiled part.
Recipe = Callable[[Any], Any]
_NOTICE = "smsc: compiling the search for this kind of objective, which happens only once\n"


class _Loader:
    def __init__(self) -> None:
        self._parts: dict[Hashable, Future[Any]] = {}
        self._lock, self._one_at_a_time = threading.Lock(), threading.Lock()
        self._run, self._announced = Run(), False

    @property
    def warm(self) -> bool:
        """Has this process loaded Numba and some of the search?"""
        return any(part.done() and not part.exception() and part.result() for part in self._all())

    @property
    def busy(self) -> bool:
        return not all(part.done() for part in self._all())

    def parts(self, recipes: Mapping[Hashable, Recipe], run: Run) -> dict[Hashable, Any] | None:
        """The compiled parts; None if Numba is switched off, or compiling takes half the time."""
        with self._lock:
            new = {key: recipe for key, recipe in recipes.items() if key not in self._parts}
            self._parts.update({key: Future() for key in new})
        if new:
            threading.Thread(target=self._load, args=(new,)).start()
        wanted, patience = [self._parts[key] for key in recipes], run.remaining / 2
        while wait(wanted, timeout=0.02).not_done:
            self._run = run
            run.check()
            if run.remaining < patience < math.inf:
                return None
        made = {key: part.result() for key, part in zip(recipes, wanted, strict=True)}
        return made if all(made.values()) else None

    def finish(self) -> None:
        """Wait for any compiling that is under way, so that it reaches the cache."""
        wait(self._all())

    def _all(self) -> list[Future[Any]]:
        with self._lock:
            return list(self._parts.values())

    def _load(self, recipes: Mapping[Hashable, Recipe]) -> None:
        with self._one_at_a_time:
            for key, recipe in recipes.items():
                try:
                    self._parts[key].set_result(self._compile(recipe))
                except BaseException as error:
                    self._parts[key].set_exception(error)

    def _compile(self, recipe: Recipe) -> Any:
        import numba
        from numba.core import event

        if numba.config.DISABLE_JIT:
            return None
        from smsc_mip.oracles.search import compiled

        loader, thread = self, threading.current_thread()

        class Watch(event.Listener):  # type: ignore[misc]
            def on_start(self, step: Any) -> None:
                if threading.current_thread() is thread:
                    loader._before_a_pass()

            def on_end(self, step: Any) -> None:
                pass

        with event.install_listener("numba:run_pass", Watch()):
            return recipe(compiled)

    def _before_a_pass(self) -> None:
        """Numba runs passes only to compile, not to load from its cache."""
        if self._run.interrupted and not threading.main_thread().is_alive():
            raise SystemExit  # the process is trying to exit after Ctrl-C
        if not self._announced and sys.stderr and sys.stderr.isatty():
            sys.stderr.write(_NOTICE)
        self._announced = True


LOADER = _Loader()
