from typing import Any

from django.db import migrations

from hydro_site.register.progress import totals


def build(apps: Any, schema_editor: Any) -> None:
    for office in apps.get_model("accounts", "Office").objects.all():
        totals.rebuild(office, apps)


class Migration(migrations.Migration):
    dependencies = [
        ("progress", "0001_initial"),
        ("inventory", "0002_wells_of_submissions"),
        ("register", "0003_municipality_keys"),
    ]

    operations = [migrations.RunPython(build, migrations.RunPython.noop)]
