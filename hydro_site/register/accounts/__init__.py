"""People and offices. An app of its own, because cases point to users and the register points to cases."""
