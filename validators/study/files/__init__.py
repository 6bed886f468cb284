"""Holds the names and checksums that the sheets give against the uploaded files."""
