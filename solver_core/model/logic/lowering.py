"""Gives each operation a variable, and each formula its clauses."""

from solver_core.engine.domains import NONE
from solver_core.errors import ModelError
from solver_core.model.arithmetic import Comparison, Condition, Either, Linear, Not, Precedence
from solver_core.model.expressions import Expression, IntVar, Operation
from solver_core.model.logic.encoder import Encoder
from solver_core.model.logic.nonlinear import Quotient
from solver_core.model.variables import WeightedSum


class Lowering:
    """What it adds only defines new variables: it takes no solution away."""

    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._results: dict[Operation, tuple[IntVar, list[int]]] = {}

    def linear(self, expression: WeightedSum) -> tuple[Expression, list[int]]:
        """The same on variables alone, and the guards that say that one of its divisors is zero."""
        terms, undefined = [], []
        for weight, x in expression.terms:
            if isinstance(x, Operation):
                if x not in self._results:
                    self._results[x] = self._result(x)
                x, zeros = self._results[x]
                undefined += zeros
            assert isinstance(x, IntVar)
            terms.append((weight, x))
        return Expression(terms, expression.constant).merged(), undefined

    def guard(self, condition: Condition) -> int:
        """One that is true exactly if the condition holds."""
        encoder = self._encoder
        if isinstance(condition, Not):
            return self.guard(condition.inner) ^ 1
        if isinstance(condition, Either):
            return self._any([self.guard(each) for each in condition.options])
        if isinstance(condition, Precedence):
            terms = (1, condition.first), (-1, condition.second)
            condition = Linear(Expression(terms, condition.gap), "<=")  # type: ignore[arg-type]
        assert isinstance(condition, Linear | Comparison)
        expression, undefined = self.linear(condition.expression)
        flag = encoder.flag()
        encoder.compare(expression.terms, condition.relation, -expression.constant, flag, flag ^ 1)
        return self._any([flag ^ 1, *undefined]) ^ 1 if undefined else flag

    def _any(self, guards: list[int]) -> int:
        flag = self._encoder.flag()
        self._encoder.some(guards, flag, flag ^ 1)
        return flag

    def _result(self, operation: Operation) -> tuple[IntVar, list[int]]:
        encoder, operands, undefined = self._encoder, [], []
        for operand in operation.operands:
            expression, zeros = self.linear(operand)
            operands.append(self._variable(expression))
            undefined += zeros
        x, y = operands[0], operands[-1]
        if operation.operator == "abs":
            return encoder.absolute(x), undefined
        try:
            result = encoder.new(operation.low, operation.high)
        except ModelError:
            raise ModelError(f"{operation.name:.80} can go beyond ±2^60, and could overflow") from None
        if operation.operator == "*":
            encoder.product(x, y, result)
            return result, undefined
        if y.low <= 0 <= y.high:  # dividing by 1 instead keeps the result defined
            is_zero = encoder.new(0, 1)
            encoder.compare([(1, y)], "==", 0, is_zero.id, is_zero.id ^ 1)
            y = self._variable(y + is_zero)
            undefined.append(is_zero.id)
        if operation.operator == "//":
            encoder.constraints.append(Quotient(x, y, result, rounds_down=True))
        else:
            encoder.remainder(x, y, result, rounds_down=True)
        return result, undefined

    def _variable(self, expression: Expression) -> IntVar:
        if [weight for weight, _ in expression.terms] == [1] and not expression.constant:
            return expression.terms[0][1]
        x = self._encoder.new(*expression.bounds())
        self._encoder.compare([*expression.terms, (-1, x)], "==", -expression.constant, NONE)
        return x
