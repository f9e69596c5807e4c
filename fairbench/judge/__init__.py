"""The judge: what a policy achieves on rows that its method never saw."""
