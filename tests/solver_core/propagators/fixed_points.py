"""Small models from sets of values, and what a rule leaves of them."""

from solver_core import Model
from solver_core.testing.probe import Probe


def span(low, high):
    return set(range(low, high + 1))


def model_with(domains, constrain):
    model = Model()
    model.add(constrain([model.int_var_from(values) for values in domains]))
    return model


def domains_after(model, *rules):
    """None on failure."""
    domains = Probe(model, rules).propagate()
    return domains and list(map(set, domains))
