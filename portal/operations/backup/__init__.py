"""Backing a site up, restoring it and verifying its files.

A backup is a zip file: `backup.json` describes it, `rows/` holds each table as JSON lines that
suit either database, and `objects/` holds the stored files under their keys.
"""
