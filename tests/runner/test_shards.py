from collections import deque

from portfolio.runner.shards import Dispatcher, Shard


def test_a_shard_is_split_only_when_no_other_is_waiting():
    dispatcher = Dispatcher([Shard("big", deque(range(7))), Shard("small", deque([10]))])
    assert dispatcher.lend(0, 2, []) == ("big", [0, 1])
    assert dispatcher.lend(1, 2, []) == ("small", [10])
    assert dispatcher.lend(0, 1, [1]) == (None, [1])
    assert dispatcher.lend(1, 9, []) == ("big", [4, 5, 6])
    assert dispatcher.lend(0, 9, []) == (None, [2, 3])
    assert dispatcher.lend(0, 9, []) == (None, [])
