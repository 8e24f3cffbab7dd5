"""Lazy clause generation for scheduling (Schutt, Feydy, Stuckey and Wallace 2011).

The only kind of literal is `view ≥ value`, where a view is a variable or its negation, as in the store. So a
literal takes no memory until a nogood mentions it, and the size of the horizon does not matter.
"""
