"""Validate every kind of PDF as PDF/A-3a: python -m tests.reports.check_pdf VERAPDF [FOLDER TO KEEP THEM IN]"""

import os
import subprocess
import sys
from collections.abc import Iterator
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.core.management import call_command  # noqa: E402
from django.test import RequestFactory, override_settings  # noqa: E402

from hydro_site.cases import sheets  # noqa: E402
from hydro_site.cases.calculation import calculate  # noqa: E402
from hydro_site.cases.models import Project  # noqa: E402
from hydro_site.cases.registry import calculators  # noqa: E402
from hydro_site.cases.report import Stamp, report_pdf  # noqa: E402
from hydro_site.intake.pictures import data_uri  # noqa: E402
from hydro_site.projects import sets  # noqa: E402
from hydro_site.register import frozen, letters  # noqa: E402
from hydro_site.register.seals import keys  # noqa: E402
from hydro_site.register.stamps import qr_uri, receipt_pdf  # noqa: E402
from hydro_site.reports.pdf import html_to_pdf  # noqa: E402
from tests.register.seals.signing import PASSWORD, Person  # noqa: E402
from tests.register.support import decide, new_case, new_office, new_user, send  # noqa: E402
from tests.reports.samples import PASTED, TITLE_BLOCK, WORK_DONE, awkward_case  # noqa: E402
from tests.servers import scratch_folder  # noqa: E402
from tests.support import picture  # noqa: E402
from wells.presentation import statement  # noqa: E402


def documents() -> Iterator[tuple[str, bytes]]:
    stamp = Stamp(qr_uri("https://example.org/"), [PASTED])
    photo = data_uri(picture(), "image/jpeg")
    passage = {"section": "premise", "place": "after", "title": PASTED, "body": f"**{PASTED}**\n\n- {PASTED}\n- 2"}
    text = {"passages": [passage | {"pictures": [{"picture": photo, "caption": PASTED}]}], "added_references": [PASTED]}
    titled = TITLE_BLOCK | {"letterhead": PASTED, "authority": PASTED, "revision": None, "report_text": text}
    for kind, calculator in calculators().items():
        yield kind, report_pdf(awkward_case(calculator, **titled), stamp)
    for kind, name in (("gas", "district"), ("sewer", "hillside")):
        example = next(each for each in calculators()[kind].examples if each.name == name)
        placed = calculate(calculators()[kind], example.load() | titled | {"logo": photo, "subject": PASTED})
        yield f"{kind}-sheets", sheets.EXPORTERS["sheets"].write(placed)
    well = awkward_case(calculators()["well"], **WORK_DONE, measured_flow_ls=0.8, work_photos=[photo], owner=PASTED)
    yield "statement", statement.write(well)
    call_command("migrate", verbosity=0)
    with override_settings(EMAIL_BACKEND="django.core.mail.backends.locmem.EmailBackend"):
        submission = send(new_case(new_user("installatore", name=PASTED), subject=PASTED), new_office())
        decided = decide(submission, new_user("funzionaria", submission.office), "returned", PASTED)
    yield "sealed-report", frozen.read(submission.revisions.get().record["report"])
    keys.install(submission.office, Person("Ufficio", Person("Autorità", is_authority=True)).p12(), PASSWORD)
    yield "receipt", receipt_pdf(submission.revisions.get())
    yield "letter", letters.letter(decided, decided.events.count())[1]
    heading = {"logo": photo, "letterhead": PASTED, "subject": PASTED}
    project = Project.objects.create(owner=(owner := new_user("progettista")), name=PASTED, heading=heading)
    project.cases.add(new_case(owner, subject=PASTED))
    yield "list-of-documents", html_to_pdf(sets.list_html(project, sets.entries(RequestFactory().get("/"), project)))
    codes = [*range(1, 0xD800), *range(0xE000, 0x11000), *range(0x1D000, 0x20000), *range(0xE0000, 0xE0200), 0x10FFFF]
    lines = "".join(f"<p>{escape(''.join(map(chr, codes[at : at + 128])))}</p>" for at in range(0, len(codes), 128))
    yield "every-character", html_to_pdf(f'<html lang="it"><title>Characters</title>{lines}')


def main(verapdf: str, folder: Path) -> bool:
    paths = []
    for name, content in documents():
        paths.append(folder / f"{name}.pdf")
        paths[-1].write_bytes(content)
    # For a run this short, Java's optimising compiler and parallel collector cost more than they save.
    environment = os.environ | {"JAVA_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}
    command = [verapdf, "--flavour", "3a", "--format", "xml", *paths]
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    if not run.stdout.startswith("<?xml"):
        raise SystemExit(f"veraPDF did not run:\n{run.stdout}{run.stderr}")
    passed = 0
    for job in ElementTree.fromstring(run.stdout).iter("job"):
        is_valid = job.find("validationReport[@isCompliant='true']") is not None
        passed += is_valid
        print("pass" if is_valid else "FAIL", Path(job.findtext("item/name", "")).name)
        for rule in job.iterfind(".//rule[@status='failed']"):
            print(f"     {rule.get('clause')}-{rule.get('testNumber')}: {rule.findtext('description')}")
    print(f"{passed} of {len(paths)} documents are PDF/A-3a")
    return passed == len(paths)


if __name__ == "__main__":
    with scratch_folder() as scratch:
        sys.exit(not main(sys.argv[1], Path(sys.argv[2]) if sys.argv[2:] else scratch))
