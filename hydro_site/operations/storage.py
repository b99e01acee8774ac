"""Telling a store of files that is away from a file that is missing, whichever storage class is set."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.core.files.storage import default_storage

__all__ = ["StoreAway", "probe", "reading_store", "using_store"]


class StoreAway(OSError):
    """The store does not answer, refuses our keys or has no such bucket. That says nothing about any one file."""


@contextmanager
def using_store() -> Iterator[None]:
    """An object store's client has errors of its own, with no common base. They become `StoreAway`."""
    try:
        yield
    except Exception as error:
        package = type(error).__module__.partition(".")[0]
        is_the_clients = package not in {*sys.stdlib_module_names, "django", "hydro_site"}
        if is_the_clients or isinstance(error, ConnectionError | TimeoutError):
            # The error's own text may hold an address or a key, and this one is logged.
            raise StoreAway(errno.EIO, f"The store of files cannot be used ({type(error).__name__})") from error
        raise


def probe() -> None:
    """Raises `StoreAway`. It lists a folder, because S3 answers for one file alike whether it or its bucket is gone."""
    with using_store(), suppress(FileNotFoundError):
        default_storage.listdir("health")


@contextmanager
def reading_store() -> Iterator[None]:
    """As `using_store`, and `FileNotFoundError` comes only from a store that is otherwise sound."""
    try:
        with using_store():
            yield
    except FileNotFoundError:
        probe()
        raise
