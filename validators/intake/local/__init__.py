"""Reads the files on this computer where they are, without a server."""
