import ctypes


def release() -> None:
    """Hand freed memory back. Glibc keeps what a simulation used, where Typst's threads cannot reuse it."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
