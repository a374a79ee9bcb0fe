"""Compiling with numba on first use, with the machine code cached on disk.

Kernels are plain functions until a fit needs them, so importing them costs nothing.
"""

import functools
import hashlib
import inspect
import threading
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise; infinities keep their meaning.
_OPTIONS = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}
_lock = threading.RLock()
_unregistered: list[Callable[..., Any]] = []
_built: dict[object, Any] = {}


def helper(function: F) -> F:
    """Mark a function that compiled code may call."""
    _unregistered.append(function)
    return function


def call_rule(address: int, tile: int, k: int, parameters: int, count: int) -> None:
    """Call the rule at `address` with pointers to a tile and its parameters.

    numba cannot cache a function that takes another as its argument. Through an address, the
    pass is compiled once for all methods and each method's rule once by itself.
    """
    raise RuntimeError("call_rule has a meaning in compiled code only")


def compiled(function: Callable[..., Any], signature: str) -> Any:
    """The machine code of `function`, which runs without the GIL."""
    if function not in _built:
        with _lock:
            if function not in _built:
                _built[function] = _build(_numba().njit, function, function, signature, nogil=True)
    return _built[function]


def rule_address(rule: Callable[..., None], width: int) -> int:
    """The address of `rule`, a helper, compiled for tiles of `width` rows."""
    if rule not in _built:
        with _lock:
            if rule not in _built:
                _built[rule] = _build_rule(rule, width)
    return int(_built[rule].address)


def _build_rule(rule: Callable[..., None], width: int) -> Any:
    numba = _numba()
    carray = numba.carray

    def entry(pointer: Any, k: int, parameters: Any, count: int) -> None:
        tile = carray(pointer, (5, max(k, 3), width))
        rule(k, tile[0], carray(parameters, count), tile[1], tile[2], tile[3], tile[4])

    return _build(numba.cfunc, entry, rule, "void(CPointer(f8), intp, CPointer(f8), intp)")


def _build(decorator: Any, function: Any, source: Any, signature: str, **options: Any) -> Any:
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(**_OPTIONS, _nrt=False)(_unregistered.pop())

    # numba notices changes to the function's own file only. A cache named after every source
    # that it may inline cannot go stale when the package is upgraded.
    files = {Path(inspect.getfile(source)), *Path(__file__).parent.glob("*.py")}
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()
    twin = types.FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    twin.__qualname__ = f"{source.__name__}_{digest[:12]}"
    try:
        return decorator(signature, cache=True, **_OPTIONS, **options)(twin)
    except (RuntimeError, OSError):
        # Neither the install folder nor the user's cache folder can be written.
        return decorator(signature, **_OPTIONS, **options)(twin)


@functools.cache
def _numba() -> Any:
    import numba
    from llvmlite import ir
    from numba.extending import lower_builtin, type_callable

    def typer(context: Any) -> Any:
        return lambda address, tile, k, parameters, count: numba.void

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, *rest = arguments
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in rest])
        builder.call(builder.inttoptr(address, kind.as_pointer()), rest)
        return context.get_dummy_value()

    type_callable(call_rule)(typer)
    lower_builtin(call_rule, *[numba.types.Integer] * 5)(lower)
    return numba
