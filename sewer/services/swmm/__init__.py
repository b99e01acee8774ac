"""EPA SWMM 5 input files, read and written."""
