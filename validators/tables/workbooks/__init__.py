"""Reads workbooks, in a process of their own."""
