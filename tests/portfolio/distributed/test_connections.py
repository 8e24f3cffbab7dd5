"""A job server that falls silent, and a Ray that is not the one expected."""

import asyncio
import threading

import pytest
import ray
from aiohttp import web

from portfolio.distributed import ray_internals
from portfolio.distributed.session import loopback_only, ray_session
from portfolio.distributed.submission import job_api
from portfolio.errors import InputError, RunnerError


class JobServer:
    """Its first log socket hangs after one line. Once `is_deaf`, it answers nothing."""

    def __init__(self):
        self.is_deaf, self.sockets = False, 0
        app = web.Application()
        app.router.add_get("/{path:.*}", self._answer)
        self.runner, self._closing = web.AppRunner(app), asyncio.Event()

    async def close(self):
        self._closing.set()
        await self.runner.cleanup()

    async def _answer(self, request):
        if self.is_deaf:
            await self._closing.wait()
        if not request.path.endswith("/tail"):
            job = {
                "type": "SUBMISSION",
                "entrypoint": "",
                "status": "RUNNING" if self.sockets < 2 else "SUCCEEDED",
            }
            return web.json_response({"ray_version": ray.__version__} if "version" in request.path else job)
        socket = web.WebSocketResponse()
        await socket.prepare(request)
        self.sockets += 1
        await socket.send_str("one\n")
        await (self._closing.wait() if self.sockets == 1 else socket.send_str("two\n"))
        return socket


@pytest.fixture
def server():
    loop, server = asyncio.new_event_loop(), JobServer()
    loop.run_until_complete(server.runner.setup())
    loop.run_until_complete(web.TCPSite(server.runner, "127.0.0.1", 0).start())
    server.address = f"http://127.0.0.1:{server.runner.addresses[0][1]}"
    (thread := threading.Thread(target=loop.run_forever)).start()
    with loopback_only():  # for a token
        yield server
    asyncio.run_coroutine_threadsafe(server.close(), loop).result()
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


def test_a_log_socket_that_falls_silent_is_replaced(server):
    lines = []
    job_api.JobApi(server.address, timeout=1).follow_log("job", lines.append)
    assert lines[0] == "one"
    assert lines[-2:] == ["one", "two"]


def test_a_server_that_falls_silent_is_given_up(server, monkeypatch):
    api = job_api.JobApi(server.address, timeout=1)
    monkeypatch.setattr(job_api, "SECONDS_OF_SILENCE", 0)
    with pytest.raises(job_api.Unreachable, match=r"it does not answer\. The same command attaches again"):
        api.follow_log("job", lambda line: setattr(server, "is_deaf", True))
    with pytest.raises(InputError, match="it does not answer"):
        job_api.JobApi(server.address, timeout=0.1)


@pytest.mark.parametrize(
    ("key", "name", "other"), [("ray_version", "Ray", "Python"), ("python_version", "Python", "Ray")]
)
def test_the_version_that_differs_is_named(monkeypatch, key, name, other):
    from ray._private.utils import check_version_info, compute_version_info

    cluster = dict(zip(("ray_version", "python_version"), compute_version_info(), strict=True)) | {
        key: "2.9.1"
    }
    monkeypatch.setattr(ray, "init", lambda *arguments, **options: check_version_info(cluster, "a node"))
    with pytest.raises(InputError, match=f"it has {name} 2.9.1, and this") as refusal, ray_session("auto", 1):
        pass
    assert f"it has {other}" not in str(refusal.value)


def test_an_embedded_cluster_that_does_not_start_is_a_plain_error(monkeypatch):
    def init(*arguments, **options):
        raise Exception("The current node timed out during startup.")

    monkeypatch.setattr(ray, "init", init)
    with pytest.raises(RunnerError, match=r"did not start.*timed out"), ray_session("local", 1):
        pass


def test_a_ray_that_lacks_what_we_rely_on_is_refused_and_left_as_it_was(monkeypatch):
    from ray._private import node, services

    before = node.Node.start_api_server
    monkeypatch.delattr(node.Node, "start_log_monitor")
    missing = r"has no ray\._private\.node\.Node\.start_log_monitor\. It is tested with"
    with pytest.raises(InputError, match=missing), ray_internals.without_extras():
        pass
    assert node.Node.start_api_server is before
    monkeypatch.setattr(services, "start_ray_process", lambda command, kind: None)
    with pytest.raises(InputError, match="takes no `process_type`"):
        ray_internals.edited_commands("raylet", list)
