"""What peak tables and MS_targeted matrices share: entered metadata, previews, conversion to a study."""
