"""What the rules of unary and cumulative resources share."""
