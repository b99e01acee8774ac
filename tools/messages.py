"""Keep the Italian catalogs in step with the source.

    python tools/messages.py update [PACKAGE...]    add new strings to the catalogs and drop unused ones
    python tools/messages.py check [PACKAGE...]     fail on a missing, unused, broken or conflicting translation

A package with a `locale/` folder holds the strings of its own code and of `templates/<its name>/`. All other
templates belong to `hydro_site`. Needs GNU gettext.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import polib
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
KEYWORDS = ["gettext_lazy", "gettext_noop", "ngettext_lazy:1,2", "pgettext:1c,2", "pgettext_lazy:1c,2"]
HEADER = {
    "Language": "it",
    "Content-Type": "text/plain; charset=UTF-8",
    "Plural-Forms": "nplurals=2; plural=(n != 1);",
}
PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|%%")


def packages() -> list[Path]:
    tops = [marker.parent for marker in ROOT.glob("*/__init__.py")]
    return sorted(folder.parent for top in tops for folder in top.rglob("locale"))


def sources(package: Path, owners: list[Path]) -> Iterator[str]:
    for path in sorted(package.rglob("*.py")):
        if next(parent for parent in path.parents if parent in owners) == package:
            yield path.read_text("utf-8")
    by_name = {owner.name: owner for owner in owners}
    for path in sorted((ROOT / "templates").rglob("*.*")):
        if by_name.get(path.relative_to(ROOT / "templates").parts[0], ROOT / "hydro_site") == package:
            yield templatize(path.read_text("utf-8"), origin=str(path))


def extract(package: Path, owners: list[Path]) -> polib.POFile:
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for number, text in enumerate(sources(package, owners)):
            files.append(Path(folder) / f"{number}.py")
            files[-1].write_text(text, "utf-8")
        command = ["xgettext", "-LPython", "--from-code=UTF-8", "--no-location", "--force-po", "-o-"]
        command += [f"--keyword={keyword}" for keyword in KEYWORDS]
        return polib.pofile(subprocess.run([*command, *files], capture_output=True, check=True).stdout.decode())


def catalog_path(package: Path) -> Path:
    return package / "locale" / "it" / "LC_MESSAGES" / "django.po"


def entries(package: Path) -> dict[str, polib.POEntry]:
    path = catalog_path(package)
    return {entry.msgid_with_context: entry for entry in polib.pofile(str(path))} if path.exists() else {}


def update(package: Path, owners: list[Path]) -> None:
    known = {key: entry for owner in [*owners, package] for key, entry in entries(owner).items() if entry.translated()}
    catalog = polib.POFile(wrapwidth=0)
    catalog.metadata = HEADER
    for entry in sorted(extract(package, owners), key=lambda entry: entry.msgid_with_context):
        entry.flags = []
        catalog.append(known.get(entry.msgid_with_context, entry))
    catalog_path(package).parent.mkdir(parents=True, exist_ok=True)
    catalog.save(str(catalog_path(package)))


def faults(package: Path, owners: list[Path]) -> Iterator[str]:
    have = entries(package)
    used = {entry.msgid_with_context for entry in extract(package, owners)}
    yield from (f"unused: {key!r}" for key in have.keys() - used)
    yield from (f"untranslated: {key!r}" for key in used if key not in have or not have[key].translated())
    for key, entry in have.items():
        english, italian = entry.msgid_plural or entry.msgid, entry.msgstr_plural.get(1) or entry.msgstr
        if italian and set(PLACEHOLDER.findall(english)) != set(PLACEHOLDER.findall(italian)):
            yield f"placeholders differ: {key!r}"
    # Django merges all catalogs, so one English string can have only one Italian one.
    for other in owners:
        for key, entry in entries(other).items():
            if key in have and entry.msgstr and have[key].msgstr not in ("", entry.msgstr):
                yield f"{key!r} is {have[key].msgstr!r}, but {entry.msgstr!r} in {other.name}: agree, or add a context"


def main(action: str = "check", *names: str) -> int:
    owners = packages()
    found: list[str] = []
    for package in [ROOT / name for name in names] or owners:
        if action == "update":
            update(package, sorted({*owners, package}))
        else:
            found += [f"{package.relative_to(ROOT)}: {fault}" for fault in faults(package, owners)]
    print("\n".join(found) or "Catalogs are in step with the source.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
