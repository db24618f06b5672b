"""One step of a block Cholesky factorisation, by SciPy's BLAS and LAPACK.

They are called through their C addresses, since SciPy's own wrappers would keep other threads waiting meanwhile.
"""

import ctypes
from functools import cache
from typing import Any

from coldbridge._base.arrays import Floats

_ONE, _MINUS_ONE = (ctypes.byref(ctypes.c_double(value)) for value in (1, -1))


@cache
def _routine(name: str, arguments: int) -> Any:
    from scipy.linalg import cython_blas, cython_lapack

    capsule = {**cython_blas.__pyx_capi__, **cython_lapack.__pyx_capi__}[name]
    label = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address(capsule, label(capsule)))


def eliminate(panel: Floats, update: Floats) -> bool:
    """Eliminate n unknowns in place. False if a pivot is not positive.

    Only lower triangles count. To Fortran they are upper ones.

    Args:
        panel: (n + m, n) contiguous: their columns. It becomes their factor.
        update: (m, m) contiguous: the other unknowns' block. It becomes the Schur complement.
    """
    info, pivots = ctypes.c_int(0), panel.ctypes.data
    own, rest = ctypes.byref(ctypes.c_int(panel.shape[1])), ctypes.byref(ctypes.c_int(len(update)))
    _routine("dpotrf", 5)(b"U", own, pivots, own, ctypes.byref(info))
    if info.value:
        return False
    if len(update):
        below = pivots + panel.shape[1] * panel.strides[0]
        _routine("dtrsm", 11)(b"L", b"U", b"T", b"N", own, rest, _ONE, pivots, own, below, own)
        _routine("dsyrk", 10)(b"U", b"T", rest, own, _MINUS_ONE, below, own, _ONE, update.ctypes.data, rest)
    return True
