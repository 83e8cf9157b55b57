"""Compile the physics once, on several cores, and keep the machine code in the cache.

JAX's own cache still traces every function in every process, which takes longer than a whole run.
So an executable is found by the checksum of the package's sources. Where those have changed, the
function is traced, and its executable is found by the program that results.
"""

import logging
import multiprocessing
import operator
import os
import re
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import jax
import numba
import numba.extending
import numpy as np
from jax.experimental import serialize_executable

from ..errors import InputError
from . import disk_cache, private
from .cache import Cache

jax.config.update("jax_enable_x64", True)
if os.environ.get("JAX_CPU_ENABLE_ASYNC_DISPATCH") == "0":  # JAX itself reads no such variable
    jax.config.update("jax_cpu_enable_async_dispatch", False)

T = TypeVar("T")
_HELPERS = min(os.cpu_count() or 1, 4)
_KEEP_BARRIERS = "xla_disable_hlo_passes"
_OPTIONS: dict[str, Any] = {
    # `once` must hold to the end, or rounding can make a maximum lose its derivative.
    _KEEP_BARRIERS: "cse_barrier_expander",
    # The rest only save time.
    "xla_cpu_parallel_codegen_split_count": 1,
    "xla_cpu_prefer_vector_width": 512,  # where the processor has it
    "xla_backend_optimization_level": 1,  # 2 gains nothing
}
if jax.__version_info__ <= (0, 11, 0):  # later releases have only the new emitters
    _OPTIONS["xla_cpu_use_fusion_emitters"] = False
# For a function that does too little arithmetic to be worth optimising.
LIGHT = {"xla_backend_optimization_level": 0}
# For large arrays, which XLA would otherwise store so that a library could sum them.
WIDE = {"xla_cpu_experimental_ynn_fusion_type": "LIBRARY_FUSION_TYPE_DOT"}


class Job:
    """Work that is done once: by a helper thread, or by the first caller that needs its result."""

    _waiting: deque["Job"] = deque()
    _helpers = threading.Semaphore(_HELPERS)

    def __init__(self, work: Callable[[], Any]) -> None:
        self._work, self._lock = cache(work), threading.Lock()
        self._waiting.append(self)
        if self._helpers.acquire(blocking=False):
            threading.Thread(target=self._help, name="compiler").start()

    def __call__(self) -> Any:
        with self._lock:
            return self._work()

    @classmethod
    def _help(cls) -> None:
        while cls._waiting and threading.main_thread().is_alive():
            with suppress(Exception):  # whoever needs the result will meet the error
                cls._waiting.popleft()()
        cls._helpers.release()


_unannounced = threading.Lock()  # taken by the first thread to compile, and never released


def _announce() -> None:
    if _unannounced.acquire(blocking=False) and not multiprocessing.parent_process():
        logging.getLogger("mdocean").info(
            "Compiling the model for this machine. This is done once, and kept in %s.",
            disk_cache.folder().parent,
        )


def _name(owner: Callable, key: object) -> tuple | None:
    """A user's function may change without our knowing, so only ours have a name in the cache."""
    ours = owner.__module__.partition(".")[0] == __name__.partition(".")[0]
    return (owner.__module__, owner.__qualname__, disk_cache.SOURCES, key) if ours else None


_loaded = Cache()


def traced(owner: Callable, key: object, trace: Callable[[], T]) -> T:
    """The result of `trace`, which depends only on the function `owner` and on `key`."""

    def load() -> Any:
        name = _name(owner, key)
        if (value := name and disk_cache.load(name)) is None:
            value = trace()
            if name:
                disk_cache.save(name, value)
        return value

    return _loaded.get((owner, repr(key)), load)


@cache
def _register_lapack() -> None:
    """JAX links LAPACK when it first lowers a solve; a stored executable needs that done too."""
    jax.jit(jax.lax.linalg.lu).lower(np.eye(2))


def once(values: T) -> T:
    """The same arrays, behind an optimisation barrier. XLA would recompute them at each use."""

    def stored(array: Any) -> Any:
        return jax.lax.optimization_barrier(array) if isinstance(array, jax.Array) else array

    return jax.tree.map(stored, values)


def _stored(program: str | None) -> Callable | None:
    with suppress(Exception):
        if program and (parts := disk_cache.load(program)):
            _register_lapack()
            devices = jax.devices()[:1]
            return serialize_executable.deserialize_and_load(
                parts[0], parts[1], parts[2], execution_devices=devices
            )
    return None


@cache
def _warn_of_unknown_option(name: str) -> None:
    logging.getLogger("mdocean").warning(
        "Warning: JAX %s does not have the compiler option %s, so it is left out. "
        "The results are the same, but may take longer.",
        jax.__version__,
        name,
    )


def _compile_with_options(lowered: Any, options: dict) -> Any:
    """Compile a lowered function. Only an option for speed may be left out, with a warning."""
    try:
        return lowered.compile(options)
    except jax.errors.JaxRuntimeError as error:
        unknown = re.search(r"No such compile option: '(\w+)'", str(error))
        if not unknown or unknown[1] not in options:
            raise
    name = unknown[1]
    if name == _KEEP_BARRIERS:
        raise InputError(
            f"JAX {jax.__version__} does not have the compiler option {name}, without which the "
            "derivatives can be wrong. Install a release of JAX that mdocean supports."
        )
    _warn_of_unknown_option(name)
    return _compile_with_options(lowered, {key: options[key] for key in options if key != name})


def _compile(function: Callable, arguments: tuple, options: dict) -> tuple[str, Callable]:
    _announce()
    lowered = jax.jit(function).lower(*arguments)
    program = disk_cache.digest((lowered.as_text(), lowered.in_tree, lowered.out_tree, options))
    if not (executable := _stored(program)):
        executable = _compile_with_options(lowered, options)
        with suppress(Exception):
            disk_cache.save(program, serialize_executable.serialize(executable))
    return program, executable


def compiled(
    owner: Callable, key: object, function: Callable, *arguments: Any, options: dict | None = None
) -> Job:
    """A job that gives `function`, compiled by JAX for arguments shaped like these."""
    options = _OPTIONS | (options or {})
    key = key, [(leaf.shape, leaf.dtype.name) for leaf in jax.tree.leaves(arguments)]

    def work() -> Callable:
        if not (name := _name(owner, key)):
            return _compile(function, arguments, options)[1]
        if executable := _stored(disk_cache.load(name)):
            return executable
        with disk_cache.making(name):
            if not (executable := _stored(disk_cache.load(name))):
                program, executable = _compile(function, arguments, options)
                disk_cache.save(name, program)
        return executable

    return _loaded.get((owner, repr(key)), lambda: Job(work))


_INLINE: Any = {"error_model": "numpy", "forceinline": True}
helper = numba.extending.register_jitable(**_INLINE)  # for Numba too; the function stays as it is
# For a helper whose sums may be taken in any order, so that they can use vector instructions.
vectorised_helper = numba.extending.register_jitable(**_INLINE, fastmath={"reassoc"})
overload = partial(numba.extending.overload, jit_options=_INLINE, strict=False)
overload(once)(lambda values: lambda values: values)


def arithmetic(kind: type[T]) -> type[T]:
    """Let Numba use a named tuple's own `-` and `*`."""

    def teach(name: str) -> None:
        method = getattr(kind, name)
        overload(getattr(operator, name))(
            lambda a, b: method if getattr(a, "instance_class", None) is kind else None
        )

    teach("__sub__")
    teach("__mul__")
    return kind


def native_in_place(function: Callable, **options: Any) -> Callable:
    """`native`, for a function that allocates no arrays, which then compiles faster."""
    return native(function, **private.NO_REFERENCE_COUNTING, **options)


def vectorised(function: Callable) -> Callable:
    """`native_in_place`, with sums taken in any order so that they can use vector instructions."""
    return native_in_place(function, fastmath={"reassoc", "contract"})


def native(function: Callable, **options: Any) -> Callable:
    """`function`, compiled by Numba at its first call. It may call those marked `@helper`."""
    build = numba.njit(error_model="numpy", nogil=True, **options)
    dispatcher = build(function)

    def first_call(arguments: tuple) -> None:
        key = _name(function, function.__code__.co_filename)
        # Numba trusts its files, so it gets a private copy of those whose checksum holds.
        with disk_cache.making(key), disk_cache.scratch_folder() as scratch:
            if not (stored := disk_cache.load(key) or {}):
                _announce()
            for name, data in stored.items():
                Path(scratch, name).parent.mkdir(exist_ok=True)
                Path(scratch, name).write_bytes(data)
            config: Any = numba.config
            usual, config.CACHE_DIR = config.CACHE_DIR, scratch
            try:
                dispatcher.enable_caching()
            finally:
                config.CACHE_DIR = usual
            dispatcher.compile(tuple(map(numba.typeof, arguments)))
            dispatcher.disable_compile()
            if dispatcher.stats.cache_misses:
                files = Path(scratch).glob("*/*.nb?")
                disk_cache.save(
                    key, {file.relative_to(scratch): file.read_bytes() for file in files}
                )

    lock = threading.Lock()

    def call(*arguments: Any) -> Any:
        nonlocal dispatcher
        with lock:
            if not dispatcher.overloads:
                try:
                    first_call(arguments)
                except OSError:
                    dispatcher = build(function)
        return dispatcher(*arguments)

    return call
