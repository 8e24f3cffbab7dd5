"""Planning problems from hospitals, factories and a space mission."""
