"""Compile the translation catalogs of a checkout, so that it needs no set-up. A wheel ships them compiled."""

import os
from pathlib import Path


def find(root: Path) -> list[Path]:
    if not (root / "manage.py").exists():
        return []
    packages = [marker.parent for marker in root.glob("*/__init__.py")]
    return sorted(path for package in packages for path in package.rglob("django.po"))


def compile_stale(root: Path) -> None:
    for source in find(root):
        target = source.with_suffix(".mo")
        if not os.access(source.parent, os.W_OK) or (
            target.exists() and target.stat().st_mtime > source.stat().st_mtime
        ):
            continue
        import polib

        draft = source.with_suffix(f".{os.getpid()}.mo")
        polib.pofile(str(source)).save_as_mofile(str(draft))
        draft.replace(target)
