"""The lists of wells that an office hands to installers."""
