"""Every change of a record: each checks permission, runs in one transaction and writes history."""
