"""One variable at least a gap above another."""
