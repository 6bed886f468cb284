"""Making sheets from other files: the state that every kind shares. A kind does the reading."""
