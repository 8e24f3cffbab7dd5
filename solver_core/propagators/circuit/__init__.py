"""Successors that form one tour."""
