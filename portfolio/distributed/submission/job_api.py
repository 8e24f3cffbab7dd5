"""Ray's job API, with its failures put plainly."""

import asyncio
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import aclosing, contextmanager
from pathlib import Path

import aiohttp
from ray.exceptions import RayError

from portfolio.distributed.private_cluster import environment
from portfolio.distributed.ray_internals import job_client
from portfolio.errors import InputError, RunnerError

ADDRESS_VARIABLES = ("RAY_API_SERVER_ADDRESS", "RAY_ADDRESS")
LARGEST_UPLOAD = 100 * 2**20  # what Ray's server accepts
SECONDS_OF_SILENCE = 120  # before a job is left to itself
SECONDS_FOR_AN_ANSWER = 30  # to one request, or on one connection to the log
CHATTY_LOGGERS = (
    "dashboard.modules.dashboard_sdk",
    "dashboard.modules.job.sdk",
    "_private.runtime_env.packaging",
)
FAILURES = (OSError, RuntimeError, ValueError, RayError, aiohttp.ClientError)


def address_in_environment() -> str | None:
    return next(filter(None, map(os.environ.get, ADDRESS_VARIABLES)), None)


class JobApi:
    def __init__(self, address: str, timeout: float = SECONDS_FOR_AN_ANSWER) -> None:
        if not address.startswith(("http://", "https://")):
            raise InputError(f"{address} is not the address of a job server, such as http://127.0.0.1:8265")
        self.address, self._timeout, self._heard = address, timeout, 0.0
        try:
            # Ray lets these variables override its argument.
            with environment(dict.fromkeys(ADDRESS_VARIABLES, address)):
                self._client = job_client(address, timeout)
        except FAILURES as error:
            raise InputError(f"cannot use the Ray cluster at {address}: {_plainly(error)}") from None
        for name in CHATTY_LOGGERS:
            logging.getLogger(f"ray.{name}").setLevel(logging.WARNING)

    def start(self, job: str, command: str, files: Path) -> None:
        if (size := sum(file.stat().st_size for file in files.iterdir())) > LARGEST_UPLOAD:
            raise InputError(
                f"the runs take {size >> 20} MiB compressed, and Ray accepts 100: split the config"
            )
        with self._talking():
            self._client.submit_job(
                entrypoint=command, submission_id=job, runtime_env={"working_dir": str(files)}
            )

    def status(self, job: str) -> str | None:
        """pending, running, succeeded, failed or stopped; None if the cluster does not know the job."""
        with self._talking():
            try:
                return str(self._client.get_job_status(job)).lower()
            except RuntimeError as error:
                if "status code 404" not in str(error):
                    raise
                return None

    def is_active(self, job: str) -> bool:
        return self.status(job) in ("pending", "running")

    def stop(self, job: str) -> None:
        with self._talking():
            self._client.stop_job(job)

    def exit_code(self, job: str) -> int | None:
        with self._talking():
            return self._client.get_job_info(job).driver_exit_code

    def verdict(self, job: str) -> str:
        """Ray's word on how the job ended, without the end of the log that it appends."""
        with self._talking():
            info = self._client.get_job_info(job)
        message = (info.message or "").partition(", last available logs")[0].strip()
        return f"{str(info.status).lower()} ({message})"

    def read_log(self, job: str, on_line: Callable[[str], None]) -> None:
        with self._talking():
            log = self._client.get_job_logs(job)
        for line in log.split("\n")[:-1]:
            on_line(line)

    def follow_log(self, job: str, on_line: Callable[[str], None]) -> None:
        """Until the job has ended. After a broken connection, the log comes again from its start."""
        self._heard = time.monotonic()
        while True:
            try:
                is_whole = asyncio.run(self._tail(job, on_line))
                if not self.is_active(job):
                    if not is_whole:
                        self.read_log(job, on_line)
                    return
                self._heard = time.monotonic()  # its log may be quiet, but the server is there
            except Unreachable:
                if time.monotonic() - self._heard > SECONDS_OF_SILENCE:
                    raise
            time.sleep(1)

    async def _tail(self, job: str, on_line: Callable[[str], None]) -> bool:
        """False if the connection broke or fell silent. A dead one does not say so."""
        rest = ""
        async with aclosing(self._client.tail_job_logs(job)) as texts:
            while True:
                try:
                    text = await asyncio.wait_for(anext(texts, None), self._timeout)
                except FAILURES:
                    return False
                if text is None:
                    return True
                *lines, rest = (rest + text).split("\n")
                for line in lines:
                    on_line(line)
                self._heard = time.monotonic()

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except FAILURES as error:
            raise Unreachable(self.address, error) from None


class Unreachable(RunnerError):
    def __init__(self, address: str, cause: Exception) -> None:
        super().__init__(
            f"the job server at {address} failed: {_plainly(cause)}. The same command attaches again"
        )


def _plainly(error: Exception) -> str:
    """Failures of the network come wrapped in many layers."""
    text = str(error)
    return "it does not answer" if "timed out" in text or "Max retries exceeded" in text else text
