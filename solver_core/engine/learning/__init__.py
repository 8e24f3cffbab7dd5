"""Clause learning, as a mode of the store (Ohrimenko, Stuckey and Codish 2009).

The store logs each change with its cause. Only at a conflict are the causes asked for their reasons, which
analysis resolves into a nogood. No rule imports this package, so an edit here compiles none of them again.
"""
