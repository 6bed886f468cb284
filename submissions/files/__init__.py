"""Resumable uploads, blobs, unpacking and downloads."""
