"""Backups: one ZIP archive with the database's rows, the frozen files and the secret key.

Rows are kept as JSON, beside the names of the migrations that shaped them. So a backup opens on either database, and in
any later release. docs/register.md describes the archive.
"""

FORMAT_VERSION = 1
INDEX = "portata-backup.json"
SECRET_KEY = "secret_key"
TABLES = "tables/"
FILES = "files/"


class BackupError(Exception):
    """The argument says why a backup cannot be made or restored."""
