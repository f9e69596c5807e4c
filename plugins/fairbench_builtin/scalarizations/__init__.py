"""The built-in scalarizations, one to a file."""
