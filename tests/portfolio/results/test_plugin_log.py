from portfolio.results import plugin_log


def test_an_entry_that_comes_again_is_kept_once(tmp_path):
    first, second = plugin_log.entry("a\n\nrun", "one\n\n== two"), plugin_log.entry("another", "one")
    for entries in (first, first + second, second):
        plugin_log.append(tmp_path, entries)
    assert (tmp_path / "plugins.log").read_bytes() == first + second


def test_a_full_log_says_so_once_and_stops_growing(tmp_path):
    for number in range(30):
        plugin_log.append(tmp_path, plugin_log.entry(f"run {number}", "x" * (plugin_log.MOST_BYTES // 10)))
    plugin_log.append(tmp_path, plugin_log.entry("a late run", "short"))
    log = (tmp_path / "plugins.log").read_bytes()
    assert len(log) <= plugin_log.MOST_BYTES
    assert (log.count(b"== run"), log.count(b"is full"), log.endswith(plugin_log.FULL)) == (9, 1, True)


def test_an_entry_that_is_half_written_is_not_passed_on(tmp_path):
    entry = plugin_log.entry("a run", "text")
    (tmp_path / "plugins.log").write_bytes(entry + entry[:-1])
    assert plugin_log.whole_entries(tmp_path, 0) == entry
    assert plugin_log.whole_entries(tmp_path, len(entry)) == b""
