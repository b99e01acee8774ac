"""The basin, its storms and its outlet."""
