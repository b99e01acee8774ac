"""Run a check under atheris, from seeds, with Django set up. Arguments go to libFuzzer."""

import importlib
import os
import sys
import tempfile
from pathlib import Path


def fuzz(module, instrumented):
    """`module` has `check(data: bytes)`, which raises on a finding, and `seeds()`. A finding is saved as crash-*."""
    import atheris
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    with atheris.instrument_imports(include=instrumented):
        django.setup()
        target = importlib.import_module(module)
    corpus = Path(tempfile.gettempdir()) / f"portata-{module}"
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    replays = [argument for argument in sys.argv[1:] if not argument.startswith("-")]
    atheris.Setup([sys.argv[0], "-timeout=20", *sys.argv[1:], *([] if replays else [str(corpus)])], target.check)
    atheris.Fuzz()
