"""The grid in which tables are edited."""
