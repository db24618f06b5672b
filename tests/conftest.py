import os

# Tests run in several processes at once, which threads of the linear algebra would only slow down.
for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(name, "1")
