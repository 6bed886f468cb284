"""A study as ISA-Tab, under the names that MetaboLights uses."""
