"""Leaderboards: their columns, files, summaries and comparison."""
