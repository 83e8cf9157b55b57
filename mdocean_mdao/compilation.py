"""Compile the physics once, and keep the machine code in the user's cache folder.

JAX's own cache still traces every function in every process, which takes longer than a whole run,
so finished executables are stored instead. Entries carry a checksum, and any that is missing,
damaged or cannot be written only costs a compilation.
"""

import hashlib
import os
import pickle
import platform
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import jax
import jaxlib
import numba
import numba.extending
import numpy as np
import platformdirs
import scipy
from jax.experimental import serialize_executable
from llvmlite import binding as llvm

from .errors import InputError
from .files import replacing

jax.config.update("jax_enable_x64", True)
# Each result is needed at once, and handing a small kernel to another thread costs more than it.
jax.config.update("jax_cpu_enable_async_dispatch", False)

T = TypeVar("T")
_PACKAGE = Path(__file__).parent
# The packages whose code each package's functions can call, besides their own.
_USES = {
    "hydrodynamics": ["geometry"],
    "dynamics": ["geometry", "hydrodynamics"],
    "structures": ["geometry", "dynamics", "economics"],
    "constraints": ["geometry", "structures"],
}


@cache
def folder() -> Path:
    """Where code that these libraries compiled for this processor is kept."""
    versions = [module.__version__ for module in (jax, jaxlib, numba, np, scipy)]
    features = llvm.get_host_cpu_features().flatten()
    machine = platform.python_version(), llvm.get_host_cpu_name(), features
    root = os.environ.get("MDOCEAN_CACHE") or platformdirs.user_cache_dir("mdocean")
    return Path(root) / _digest((versions, machine))


@cache
def _sources(module: str) -> str:
    """A checksum of all the code that can reach a module's compiled functions."""
    package = module.split(".")[1]
    files = [_PACKAGE / name for name in ("binding.py", "variables.py", "compilation.py")]
    for name in (package, *_USES.get(package, [])):
        files += sorted((_PACKAGE / name).glob("*.py"))
    wiring = ("component.py", "components.py", "group.py", "queries.py", "fields.py")
    return _digest([file.read_bytes() for file in files if file.name not in wiring])


def _name(function: Callable) -> tuple[str, ...]:
    return function.__module__, function.__qualname__, _sources(function.__module__)


def scratch_folder() -> tempfile.TemporaryDirectory:
    """A temporary folder, inside the cache where that can be written."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(dir=folder())
    except OSError:
        return tempfile.TemporaryDirectory()


def _digest(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()[:24]


def _load(key: object) -> Any:
    with suppress(Exception):
        data = (folder() / _digest(key)).read_bytes()
        if hashlib.sha256(data[32:]).digest() == data[:32]:
            return pickle.loads(data[32:])
    return None


def _save(key: object, value: object) -> None:
    data = pickle.dumps(value)
    with suppress(InputError, OSError), replacing(folder() / _digest(key)) as temporary:
        temporary.write_bytes(hashlib.sha256(data).digest() + data)


_memory: dict[object, Any] = {}


def remembered(
    owner: Callable,
    key: tuple,
    build: Callable[[], Any],
    freeze: Callable[[Any], Any] = lambda value: value,
    thaw: Callable[[Any], Any] = lambda value: value,
) -> Any:
    """The result of `build`, which depends only on the function `owner` and on `key`."""
    if (owner, key) not in _memory:
        # A user's function may change without our knowing, so only ours are stored.
        ours = owner.__module__.partition(".")[0] == __package__
        name, value = (_name(owner) if ours else None, key), None
        if ours and (stored := _load(name)) is not None:
            with suppress(Exception):
                value = thaw(stored)
        if value is None:
            value = build()
            if ours:
                with suppress(Exception):
                    _save(name, freeze(value))
        _memory[owner, key] = value
    return _memory[owner, key]


@cache
def _register_lapack() -> None:
    """JAX links LAPACK when it first lowers a solve; a stored executable needs that done too."""
    jax.jit(jax.lax.linalg.lu).lower(np.eye(2))


# The older code generator compiles faster, and without that pass `once` holds to the end.
_OPTIONS: dict[str, str | bool] = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_disable_hlo_passes": "cse_barrier_expander",
}


def once(values: T) -> T:
    """The same arrays, stored. XLA would otherwise compute a sine again for each use of it."""
    return jax.tree.map(jax.lax.optimization_barrier, values)


def compiled(owner: Callable, key: tuple, function: Callable, *arguments: Any) -> Callable:
    """`function`, compiled by JAX for arguments shaped like these."""

    def build() -> Callable:
        lowered = jax.jit(function).lower(*arguments)
        try:
            return lowered.compile(_OPTIONS)
        except jax.errors.JaxRuntimeError:
            # A barrier cannot stay inside a small loop, which XLA makes into one kernel.
            return lowered.compile()

    def thaw(stored: tuple) -> Callable:
        _register_lapack()
        return serialize_executable.deserialize_and_load(
            stored[0], stored[1], stored[2], execution_devices=jax.devices()[:1]
        )

    return remembered(
        owner,
        (key, tuple((a.shape, a.dtype.name) for a in jax.tree.leaves(arguments))),
        build,
        serialize_executable.serialize,
        thaw,
    )


helper = numba.extending.register_jitable(error_model="numpy")


def native(function: Callable) -> Callable:
    """`function`, compiled by Numba at its first call. It may call those marked `@helper`."""
    dispatcher = numba.njit(function, error_model="numpy")

    def first_call(arguments: tuple) -> None:
        key = _name(function), function.__code__.co_filename
        # Numba trusts its files, so it gets a private copy of those whose checksum holds.
        with scratch_folder() as scratch:
            for name, data in (_load(key) or {}).items():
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
                _save(key, {file.relative_to(scratch): file.read_bytes() for file in files})

    def call(*arguments: Any) -> Any:
        nonlocal dispatcher
        if not dispatcher.overloads:
            try:
                first_call(arguments)
            except OSError:
                dispatcher = numba.njit(function, error_model="numpy")
        return dispatcher(*arguments)

    return call
