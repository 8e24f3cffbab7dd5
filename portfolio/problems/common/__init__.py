"""Steps that several problems share."""
