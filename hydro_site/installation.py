"""Where an installation keeps its code and its data."""

import os
import secrets
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSET_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent


def font_dir(family: str) -> Path:
    return Path(str(files(f"fontpkg_{family}"))) / "files"


def data_dir() -> Path:
    shared = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share")
    return Path(os.environ.get("PORTATA_DATA_DIR") or shared / "portata").expanduser().resolve()


def stored_secret_key() -> str:
    """The key kept in the data folder; empty before the first start, when nothing needs signing."""
    try:
        return (data_dir() / "secret_key").read_text().strip()
    except OSError:
        return ""


def prepare_data_dir() -> None:
    """Create the data folder and its secret key, readable by this user alone."""
    folder = data_dir()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if os.environ.get("PORTATA_SECRET_KEY") or stored_secret_key():
            return
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # Linking is atomic, so processes that start together agree on one key.
            with suppress(FileExistsError):
                os.link(draft.name, folder / "secret_key")
    except OSError as error:
        raise SystemExit(f"PORTATA_DATA_DIR: {error}") from None


def start_module(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Run a module of this very installation, out of reach of the terminal's Ctrl-C: its parent stops it."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    command = [sys.executable, "-P", "-m", module, *arguments]
    return subprocess.Popen(command, env=environment, process_group=0, **options)
