"""Record what this release stores, as `data/VERSION.zip`: python -m tests.releases.record"""

import os
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.core.files.base import ContentFile  # noqa: E402
from django.core.management import call_command  # noqa: E402

from hydro_site import __version__  # noqa: E402
from hydro_site.cases import store  # noqa: E402
from hydro_site.cases.calculation import calculate  # noqa: E402
from hydro_site.cases.registry import calculators  # noqa: E402
from hydro_site.register.accounts.models import User  # noqa: E402
from tests.register.support import decide, new_case, new_office, new_user, send  # noqa: E402

HERE = Path(__file__).parent


def main():
    target = HERE / "data" / f"{__version__}.zip"
    if target.exists():
        raise SystemExit(f"{__version__} is recorded already. Raise the version in hydro_site/__init__.py.")
    call_command("migrate", verbosity=0)
    owner, office = new_user("installatore"), new_office()
    for calculator in calculators().values():
        for example in calculator.examples:
            store.create(calculate(calculator, example.load()), owner_id=owner.pk)
    submission = send(new_case(owner), office, attachments=[ContentFile(b"Nota di prova", "nota.txt")])
    decide(submission, new_user("funzionaria", office), "accepted")
    User.objects.update(password="!")
    call_command("backup", target)


if __name__ == "__main__":
    main()
