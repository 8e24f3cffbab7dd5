"""What is known of the public instance sets: who made them, where they are, and their published bounds."""
