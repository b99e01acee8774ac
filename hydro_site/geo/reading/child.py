"""Read the files on standard input, and write their layers, or why they are refused, to standard output."""

import marshal
import sys
from contextlib import redirect_stdout

from hydro_site.geo.model import GeoError
from hydro_site.geo.reading.transport import packed
from hydro_site.geo.reading.uploads import read_upload

__all__ = ["main"]


def main() -> None:
    try:
        with redirect_stdout(sys.stderr):
            answer = packed(read_upload(marshal.loads(sys.stdin.buffer.read()), "tables" in sys.argv[1:]))
    except GeoError as error:
        answer = packed(error)
    except MemoryError:
        answer = packed(GeoError("too_heavy"))
    sys.stdout.buffer.write(answer)


if __name__ == "__main__":
    main()
