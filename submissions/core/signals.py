"""How the other apps follow a record. Each is sent inside the transaction of the change, with `version`."""

from django.dispatch import Signal

submitted = Signal()
published = Signal()
"""The version has its state, date and accession. The receiver of `files` writes the public copy first."""
withdrawn = Signal()
"""Sent once for each version that was public."""
continued = Signal()
"""A new draft was made from `previous`, whose content it should start with."""
