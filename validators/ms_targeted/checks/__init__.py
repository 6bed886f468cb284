"""The rules of MS_targeted input, one module for each part."""
