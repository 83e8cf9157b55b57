"""The environment in which the numerical libraries each use one thread."""

ONE_THREAD = {
    **dict.fromkeys(
        ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "PJRT_NPROC"), "1"
    ),
    # Each result is needed at once, and handing a small kernel to another thread costs more.
    "JAX_CPU_ENABLE_ASYNC_DISPATCH": "0",
}
