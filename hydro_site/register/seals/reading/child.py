"""Reads a `Question` in JSON, a line break and a file from standard input, and prints its `Finding`."""

import json
import signal
import sys

__all__ = ["PROCESSOR_SECONDS"]

PROCESSOR_SECONDS = 15

if __name__ == "__main__":
    from hydro_site.register.seals.reading.files import examine

    # The processor's time, so that a busy machine gives the same answer as an idle one.
    signal.setitimer(signal.ITIMER_PROF, PROCESSOR_SECONDS)
    question = json.loads(sys.stdin.buffer.readline())
    json.dump(examine(sys.stdin.buffer.read(), question), sys.stdout)
