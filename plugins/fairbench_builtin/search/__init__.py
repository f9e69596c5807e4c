"""The searches behind the built-in policy classes."""
