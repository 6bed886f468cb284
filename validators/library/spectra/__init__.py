"""Peaks: reading them from files and pasted text, hashing and comparing them."""
