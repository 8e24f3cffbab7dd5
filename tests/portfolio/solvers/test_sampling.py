from portfolio.solvers import sampling


def test_slow_checks_are_sampled_and_the_best_is_never_skipped(monkeypatch):
    checked = []
    monkeypatch.setattr(sampling.time, "thread_time", lambda: 0.2 * len(checked))
    sampler = sampling.Sampler(lambda *find: checked.append(find), time_limit=10)
    for number in range(100):
        sampler.offer(lambda own=number: own, number / 10)
    sampler.finish()
    assert (checked[0], checked[-1]) == ((0, 0), (99, 9.9))
    assert 3 <= len(checked) <= 1.5 / 0.2
    assert "a sample" in sampler.notes[0]
