"""Problems without tasks: permutations, packings and tours."""
