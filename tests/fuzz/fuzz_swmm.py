"""python -m tests.fuzz.fuzz_swmm -max_total_time=60"""

from tests.fuzz.harness import fuzz

if __name__ == "__main__":
    fuzz("tests.fuzz.checks.swmm", ["sewer", "hydro_site"])
