"""A clock that kernels can read. Importing this module imports numba."""

import time
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload

from solver_core.kernels.compiler import OPTIONS, WORD


def nanoseconds() -> int:
    """Elapsed time. The thread's CPU time would take a system call, which outlasts a small propagator."""
    return time.clock_gettime_ns(time.CLOCK_MONOTONIC)


def thread_nanoseconds() -> int:
    return time.clock_gettime_ns(time.CLOCK_THREAD_CPUTIME_ID)


def _compile_as(function: Callable[[], int], clock: int) -> None:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        c_int, reading = ir.IntType(32), cgutils.alloca_once(builder, ir.ArrayType(WORD, 2))
        clock_gettime = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(c_int, [c_int, reading.type]), "clock_gettime"
        )
        builder.call(clock_gettime, [c_int(clock), reading])
        seconds, rest = cgutils.unpack_tuple(builder, builder.load(reading), 2)
        return builder.add(builder.mul(seconds, WORD(10**9)), rest)

    read = intrinsic(lambda typing_context: (types.int64(), emit))
    overload(function, jit_options=OPTIONS)(lambda: lambda: read())


_compile_as(nanoseconds, time.CLOCK_MONOTONIC)
_compile_as(thread_nanoseconds, time.CLOCK_THREAD_CPUTIME_ID)
