import pytest

from portfolio.execution.forecast import Forecast


def test_compiling_is_forgotten_and_more_workers_count_at_once():
    """After 30 s of compiling, each of two workers does ten runs a second."""
    forecast = Forecast(1000)
    assert [forecast.seconds_left(now, 0, 2) for now in (0, 30)] == [None, None]
    estimates = [forecast.seconds_left(30 + second, 20 * second, 2) for second in range(1, 11)]
    assert estimates[-1] == pytest.approx(40)
    assert forecast.seconds_left(41, 220, 6) == pytest.approx(13)


def test_the_estimate_falls_during_long_runs():
    forecast = Forecast(6)
    forecast.seconds_left(0, 0, 2)
    assert [forecast.seconds_left(now, 2, 2) for now in (100, 150, 400)] == [200, 150, 100]
