"""The peak memory of a process that is sent two of the largest pictures of each format at once."""

import subprocess
import sys

from tests.servers import ROOT, own_environment
from tests.support import blank_png, picture

# The rest of a web process's 400 MB is for what it has loaded besides.
LIMIT_MB = 350
PICTURES = {
    "PNG, 45 megapixels": lambda: blank_png(6700, 6700),
    "JPEG, 108 megapixels": lambda: picture((12000, 9000)),
    "JPEG, 62 megapixels": lambda: picture((7900, 7900)),
    "Progressive JPEG, 25 megapixels": lambda: picture((5000, 5000), progressive=True, subsampling=0),
    "WebP, 12 megapixels": lambda: picture((4032, 3024), "WEBP", method=0),
}
UPLOAD = """
import re, sys, django
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
django.setup()
from django.core.files.base import ContentFile
from hydro_site.intake.pictures import tidy_picture
content = sys.stdin.buffer.read()
with ThreadPoolExecutor() as pool:
    uploads = [pool.submit(tidy_picture, ContentFile(content, "a"), 2000) for _ in range(2)]
print(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1], uploads[1].exception() or "accepted")
"""


def main():
    environment, holds = own_environment(DJANGO_SETTINGS_MODULE="tests.settings"), True
    for name, make in PICTURES.items():
        command = [sys.executable, "-c", UPLOAD]
        run = subprocess.run(command, cwd=ROOT, env=environment, input=make(), capture_output=True, check=True)
        kilobytes, said = run.stdout.decode().strip().split(maxsplit=1)
        print(f"{name}: {int(kilobytes) / 1000:.0f} MB (limit {LIMIT_MB}), {said}")
        holds &= int(kilobytes) < LIMIT_MB * 1000 and said == "accepted"
    return holds


if __name__ == "__main__":
    sys.exit(not main())
