"""One day of treatments in a proton-therapy centre."""
