"""`portata import_wells`: bring an office's list of wells into its inventory."""

import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils import translation
from django.utils.translation import gettext as _

from hydro_site.cases.converting import with_choices
from hydro_site.intake.fields import InputError
from hydro_site.intake.tables.files import read_bytes
from hydro_site.register.accounts.models import Office
from hydro_site.register.importing import running
from hydro_site.register.importing.columns import TABLE

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


def _read(path: Path) -> dict[str, bytes]:
    """A Shapefile comes with its other parts."""
    paths = [path]
    if path.suffix.lower() == ".shp":
        paths += [
            each for each in path.parent.iterdir() if each.stem == path.stem and each.suffix.lower() in _SHAPEFILE_PARTS
        ]
    files = {}
    for each in paths:
        with each.open("rb") as file:
            files[each.name] = read_bytes(file)
    return files


class Command(BaseCommand):
    help = "Add and update an office's wells from a workbook, a CSV file or a GIS layer, and print the counts as JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--office", required=True, metavar="CODE")
        meaning = "say what a column means; =- sets it aside"
        parser.add_argument("--column", action="append", default=[], metavar="wells:HEADER=NAME[UNIT]", help=meaning)
        parser.add_argument("--crs", default="", metavar="EPSG:N", help="the coordinates' system, or gauss-boaga")
        meaning = "for a position that seems swapped or far off: refuse the row, omit the position, or keep it"
        parser.add_argument("--doubted", choices=running.DOUBTED, default="refuse", help=meaning)
        parser.add_argument("--preview", action="store_true", help="count and report, and write nothing")
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: Any, **options: Any) -> None:
        with translation.override(options["language"]):
            try:
                self.run(options)
            except InputError as error:
                raise CommandError(error.message) from None
            except OSError as error:
                raise CommandError(f"{options['file']}: {error.strerror or error}") from None
            except DatabaseError as error:
                advice = "Check PORTATA_DATA_DIR or DATABASE_URL, then run the import again"
                raise CommandError(f"The register cannot be used. {advice}: {error}") from None

    def run(self, options: dict[str, Any]) -> None:
        code = options["office"].upper()
        if not (code.isprintable() and (office := Office.objects.filter(code=code).first())):
            codes = ", ".join(Office.objects.values_list("code", flat=True)) or "none yet"
            raise CommandError(f"No office has the code {code!r}. The offices are: {codes}.")
        choices = with_choices({}, options["column"]).get("columns", {})
        if choices.keys() - {TABLE}:
            raise CommandError(f"The only table is {TABLE}: write --column {TABLE}:HEADER=NAME.")
        files = running.Order.packed(_read(options["file"]))
        order = running.Order(files, choices.get(TABLE, {}), options["crs"], options["doubted"], not options["preview"])
        outcome = running.run(order, office, "portata import_wells")
        for notice in outcome.notices:
            self.stderr.write(notice, str)
        if outcome.errors:
            hint = "--crs EPSG:N" if outcome.errors[0].column == "crs" else f"--column {TABLE}:HEADER=NAME"
            hints = [_("Say so with %(option)s.") % {"option": hint}] if outcome.draft else []
            raise CommandError(" ".join([*(str(error.message) for error in outcome.errors), *hints]))
        for each in outcome.findings():
            words = {**each, "outcome": str(running.OUTCOMES[each["outcome"]]).lower()}
            self.stderr.write(_("Row %(row)s (%(code)s), %(outcome)s: “%(column)s”: %(message)s") % words, str)
        self.stdout.write(json.dumps(outcome.counts))
