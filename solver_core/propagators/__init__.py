"""One folder per constraint, one file per filtering rule."""
