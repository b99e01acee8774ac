"""A minute of fuzzing, or longer: python -m tests.fuzz.fuzz_tables -max_total_time=600"""

from tests.fuzz.harness import fuzz

if __name__ == "__main__":
    fuzz("tables", ["hydro_site"])
