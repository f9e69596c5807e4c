"""The types that components are written against."""
