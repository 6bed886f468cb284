"""Importing in the portal: the confirmation page, and the jobs behind it."""
