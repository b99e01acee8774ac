"""The `portata` command, which `manage.py` also runs."""

import gc
import os
import sys

from hydro_site import __version__, catalogs, installation

STATELESS = {"calculate", "convert", "help", "--help", "-h"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hydro_site.settings")
    if sys.argv[1:] in (["--version"], ["version"]):
        print(f"Portata {__version__}")
        return
    # Reading, solving and printing make millions of objects and hardly any cycles. A report makes many cycles.
    is_brief = sys.argv[1:2] in (["calculate"], ["convert"]) and not any(word.startswith("--p") for word in sys.argv)
    if is_brief:
        gc.disable()
    catalogs.compile_stale(installation.PACKAGE_DIR.parent)
    if sys.argv[1:] and sys.argv[1] not in STATELESS:
        installation.prepare_data_dir()

    from django.core.management import execute_from_command_line

    try:
        execute_from_command_line()
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has left, as `head` does. Python flushes again on the way out, so that must go somewhere.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)  # What a shell reports for SIGPIPE.
    if is_brief:
        gc.freeze()  # Spares the last collection, on the way out.
