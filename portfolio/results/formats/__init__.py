"""Other people's tables of results, read and written."""
