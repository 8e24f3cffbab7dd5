"""Batches of pulp that keep a paper machine supplied."""
