from solver_core.rules import rule_set

rule_set(
    "unary.vilim",
    ["unary.overload", "unary.detectable-precedences", "unary.not-first-not-last", "unary.edge-finding"],
    "Overload, detectable precedences, not-first/not-last and edge finding.",
)
