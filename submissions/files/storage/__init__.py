"""Bytes at rest: one small interface over a folder and S3, and the blobs kept in it."""
