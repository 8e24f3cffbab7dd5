"""The type of paper to make in each hour."""
