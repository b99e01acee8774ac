"""Run a check under atheris, from seeds, with Django set up."""

import importlib
import io
import os
import sys
from contextlib import redirect_stderr
from pathlib import Path

# libFuzzer takes the last value of an option, so the command line overrides these.
DEFAULTS = ["-max_total_time=60", "-timeout=20", "-verbosity=0", "-print_final_stats=1", "-print_funcs=0"]
STORE = Path(__file__).parents[2] / ".fuzz_cache"


def fuzz(name, instrumented):
    """Fuzz `checks/<name>.py`, which has `seeds()` and a `check(data: bytes)` that raises on a finding.

    The corpus grows from run to run in .fuzz_cache, where findings are saved too. Give one as an argument to replay it.
    """
    import atheris
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    # atheris names every module that it instruments.
    with redirect_stderr(io.StringIO()), atheris.instrument_imports(include=instrumented):
        django.setup()
        target = importlib.import_module(f"tests.fuzz.checks.{name}")
    (corpus := STORE / name).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    arguments = [*DEFAULTS, f"-artifact_prefix={corpus}-", *sys.argv[1:]]
    if all(argument.startswith("-") for argument in arguments):
        arguments.append(str(corpus))
    atheris.Setup([sys.argv[0], *arguments], target.check)
    atheris.Fuzz()
