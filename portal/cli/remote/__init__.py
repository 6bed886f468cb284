"""The commands that talk to a portal through its API."""
