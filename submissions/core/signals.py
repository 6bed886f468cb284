"""How the other apps follow a record. Each is sent inside the transaction of the change, with `version`."""

from django.dispatch import Signal

submitted = Signal()
published = Signal()
"""Sent after every step of `submissions.publishing`. No receiver may depend on another."""
withdrawn = Signal()
"""Sent once for each version that was public."""
continued = Signal()
"""A new draft was made from `previous`, whose content it should start with."""
metadata_changed = Signal()
"""`Version.metadata` has changed, which no check follows."""
accepted = Signal()
record_changed = Signal()
"""What all versions share has changed: the group, the references, or a DOI from elsewhere."""
