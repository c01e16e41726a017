"""Compilation and caching of the kernels with numba."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from llvmlite.binding import Linkage
from numba import njit
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from explorer.optimal.propagation.interrupts import deferring_interrupts

# NaN must survive these optimisations: it is how a trial step reports that it left the domain.
FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": FAST_MATH}
# Functions that allocate nothing go without reference counts, which would cost as much as their arithmetic.
inner = njit(**_OPTIONS, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
inlined = njit(**_OPTIONS, inline="always")


class _SelfContainedLibrary(JITCodeLibrary):
    """Machine code that calls only its own copies of the inner functions.

    numba links a copy of each inner function into its caller as a weak symbol, and optimises that copy again. A process
    that has compiled the function runs the first copy, and one that loads the cache runs the second. With fast-math
    flags the two round differently, so the two processes would give different answers.
    """

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _EntryPointCompiler(Compiler):
    """numba's compiler pipeline, writing to a `_SelfContainedLibrary`."""

    def __init__(self, typing: Any, target: Any, _library: None, *arguments: Any) -> None:
        library = _SelfContainedLibrary(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *arguments)


_ENTRY_OPTIONS = _OPTIONS | {"pipeline_class": _EntryPointCompiler, "no_cfunc_wrapper": True}


def fingerprint(*modules: str) -> int:
    """Return a hash of the source of the compiler and of the modules named, by their paths in the package `optimal`.

    numba's cache watches only the file of the function itself, but it keys on closure values. An entry point that
    closes over this number is compiled again when one of the files that it depends on changes.
    """
    names = ("propagation/compiler", "propagation/lowering", *modules)
    sources = b"".join((Path(__file__).parents[1] / f"{name}.py").read_bytes() for name in names)
    return int(hashlib.sha256(sources).hexdigest()[:12], 16)


def entry_point(signature: str) -> Callable:
    """Return a decorator that compiles a function at once, through the cache if that works and without it if not."""

    @deferring_interrupts()
    def compile_now(function: Callable) -> Callable:
        try:  # numba turns to the user's cache folder if the package's own is read-only
            return njit(signature, cache=True, **_ENTRY_OPTIONS)(function)
        except Exception:  # a damaged cache fails in as many ways as unpickling can
            pass
        try:
            kernel = njit(cache=True, **_ENTRY_OPTIONS)(function)
            kernel.recompile()  # with nothing compiled yet, this only empties the cache's index
            kernel.compile(signature)
            kernel.disable_compile()
        except Exception:  # nowhere to write. A fault of the function's own is raised again below.
            return njit(signature, **_ENTRY_OPTIONS)(function)
        return kernel

    return compile_now
