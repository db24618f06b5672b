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


def eliminate(pivots: Floats, beside: Floats, update: Floats) -> bool:
    """Eliminate n unknowns in place. False if a pivot is not positive.

    Only upper triangles count. To Fortran they are lower ones, with which the triangular solve is twice as quick.

    Args:
        pivots: (n, n) contiguous: their block. It becomes their factor, and so does ``beside`` (n, m).
        update: (m, m) with contiguous rows: the other unknowns' block. It becomes the Schur complement.
    """
    info, factor = ctypes.c_int(0), pivots.ctypes.data
    own, rest, stride = (ctypes.byref(ctypes.c_int(size)) for size in (*beside.shape, update.strides[0] // 8))
    _routine("dpotrf", 5)(b"L", own, factor, own, ctypes.byref(info))
    if info.value:
        return False
    if len(update):
        rows = beside.ctypes.data
        _routine("dtrsm", 11)(b"R", b"L", b"T", b"N", rest, own, _ONE, factor, own, rows, rest)
        _routine("dsyrk", 10)(b"L", b"N", rest, own, _MINUS_ONE, rows, rest, _ONE, update.ctypes.data, stride)
    return True
