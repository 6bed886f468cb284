"""What the workers do with files."""
