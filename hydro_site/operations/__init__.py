"""Running an installation: its server, storage, limits, logs and health."""
