"""From uploads to a deposit: reading each once, and deriving the file tree."""
