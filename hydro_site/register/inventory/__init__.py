"""The wells that an office knows, with their submissions and measured flows."""
