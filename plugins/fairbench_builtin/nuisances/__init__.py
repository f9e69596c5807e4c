"""The built-in nuisances, one to a file."""
