"""The checking engine: plain Python, with no Django and no database."""
