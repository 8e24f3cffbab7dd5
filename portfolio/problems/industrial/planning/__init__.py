"""What the industrial problems share: files that a planner fills in, and a choice among criteria."""
