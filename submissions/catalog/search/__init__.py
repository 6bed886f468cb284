"""Finding public records and compounds."""
