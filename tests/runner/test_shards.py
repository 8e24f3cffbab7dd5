from portfolio.runner.shards import Dispatcher


def test_a_shard_is_split_only_for_an_idle_worker():
    dispatcher = Dispatcher([list(range(7)), [10], [20]])
    assert dispatcher.lend(0, 2, []) == [0, 1]
    assert [dispatcher.lend(1, 3, []) for _ in range(2)] == [[10], [20]]
    assert dispatcher.lend(0, 1, [1]) == [1]
    assert dispatcher.lend(1, 9, []) == [4, 5]
    assert [dispatcher.lend(0, 9, []) for _ in range(4)] == [[2], [3], [6], []]
