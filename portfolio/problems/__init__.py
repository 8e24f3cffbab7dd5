"""One module or folder per problem: read, generate, model, and check a solution."""
