"""Safe streaming of the members of zip and tar archives."""
