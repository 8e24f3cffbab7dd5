"""Order: a permutation drives a list algorithm (Godet 2021, part III)."""
