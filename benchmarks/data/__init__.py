"""Generators of invented data in the shapes that labs send."""
