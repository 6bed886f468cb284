"""Stages that every file passes, whatever its format."""
