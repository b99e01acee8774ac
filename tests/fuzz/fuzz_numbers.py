"""python -m tests.fuzz.fuzz_numbers -max_total_time=60"""

from tests.fuzz.harness import fuzz

if __name__ == "__main__":
    fuzz("tests.fuzz.checks.numbers", ["hydro_site"])
