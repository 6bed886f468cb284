"""Commands that run or maintain a site."""
