"""A detention basin: the volume that holds a storm back to an allowed outflow."""
