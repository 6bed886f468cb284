"""How other apps follow a version's files and tables. Each is sent inside the transaction of the change."""

from django.dispatch import Signal

table_changed = Signal()
"""With the `table`, whose newest revision has changed its rows."""

files_moved = Signal()
"""With the `version`, and `moves`: the new path of each file by its old one."""
