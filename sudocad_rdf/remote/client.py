"""The one client of other people's services. It makes one request at a time, at a set rate, and retries a few times."""

import os
import time
from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Self, TypeVar
from urllib.parse import urljoin

import httpx

from sudocad_rdf.errors import SudocadError, UsageError
from sudocad_rdf.formats import Warn
from sudocad_rdf.remote import addresses
from sudocad_rdf.remote.addresses import Service
from sudocad_rdf.remote.replies import Fault, Refusal, Reply, brief
from sudocad_rdf.resources import version

RATE = 5.0  # requests a second to one provider; Abes publishes no limit
TIMEOUT = 20.0  # seconds of silence
ATTEMPTS = 4
BACKOFF = 0.5  # seconds before the second attempt, and doubled for each later one
LONGEST_WAIT = 120.0  # seconds; we give up on a service that asks us to wait longer for one answer
LARGEST_REPLY = 64 << 20
_FAILURES_IN_A_ROW = 4  # Fewer may be due to single bad records, and not to the service.
_BUSY_IN_A_ROW = 2
_NOTICEABLE_WAIT = 5.0
_TIMEOUTS_IN_A_REPLY = 6  # A reply that arrives very slowly must not hold the run for ever.
_REDIRECTS = 5

T = TypeVar("T")


class ServiceError(SudocadError):
    """A service gave no usable answer, which is not the same as an empty one."""

    def __init__(self, service: Service, address: str, fault: Fault) -> None:
        super().__init__(f"{service.name} failed: {fault} ({address})")
        self.service, self.fault = service, fault


class Unreachable(Fault):
    """The service cannot be reached, so it is not asked again in this run."""


class Silence(Unreachable):
    """The service did not answer in time. Each attempt costs a whole timeout, so only two are made."""


class _Busy(Fault):
    def __init__(self, status: int, wait: float) -> None:
        super().__init__(f"HTTP {status}" + (f", retry after {wait:.0f} s" if wait else ""))
        self.wait = wait


class Client:
    def __init__(self, attempts: int = ATTEMPTS, warn: Warn = lambda _: None) -> None:
        self.requests = 0
        self.dialects: dict[Service, str] = {}  # the version of SRU, or the record syntax, that each has taken
        self._attempts, self._warn = attempts, warn
        self._bases = addresses.moved_providers()
        self._interval, self.timeout = 1 / _setting("SUDOCAD_RATE", RATE), _setting("SUDOCAD_TIMEOUT", TIMEOUT)
        self._not_before: dict[str, float] = {}
        self._failures: Counter[Service] = Counter()
        self._given_up: dict[Service | str, ServiceError] = {}  # by service, or by the one address that failed
        agent = f"SudocAD/{version()} (links library records to authority files)"
        try:
            self._http = httpx.Client(headers={"User-Agent": agent}, timeout=self.timeout)
        except (ValueError, ImportError, OSError, httpx.InvalidURL) as error:
            raise UsageError(
                f"the proxy or certificate settings of this environment cannot be used: {error}"
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._http.close()

    def address(self, url: str) -> str:
        return addresses.shown(addresses.located(url, self._bases))

    def get(self, service: Service, url: str, read: Callable[[Reply], T], accept: str = "application/xml, */*") -> T:
        """What `read` makes of the reply. If it raises a `Fault`, as for a cut reply, the request is made again."""
        return self.ask(service, url, lambda: read(self._follow(addresses.provider(url), url, accept)))

    def ask(self, service: Service, url: str, request: Callable[[], T]) -> T:
        """The result of `request`, in any protocol, retried on a `Fault`. It must call `throttle` before it sends."""
        if known := self._given_up.get(service) or self._given_up.get(url):
            raise known.with_traceback(None)
        attempts = max(1, self._attempts >> self._failures[service])  # They halve with each failure in a row.
        provider, attempt, waited = addresses.provider(url), 0, 0.0
        while True:
            attempt += 1
            try:
                answer = request()
            except Fault as fault:
                asked = fault.wait if isinstance(fault, _Busy) else 0
                waited += asked
                if waited > LONGEST_WAIT:
                    raise self._failure(service, url, fault, 1) from None
                self._pause(provider, asked)
                if isinstance(fault, Refusal) or attempt >= min(
                    attempts, 2 if isinstance(fault, Silence) else attempts
                ):
                    raise self._failure(service, url, fault, _failures_allowed(fault)) from None
                self._pause(provider, BACKOFF * 2 ** (attempt - 1))
                if asked > _NOTICEABLE_WAIT:
                    self._warn(f"{service.name}: {fault}; waiting")
            else:
                self._failures[service] = 0
                return answer

    def throttle(self, provider: str) -> None:
        time.sleep(max(0, self._not_before.get(provider, 0) - time.monotonic()))
        self._pause(provider, self._interval)
        self.requests += 1

    def forgive(self, service: Service) -> None:
        """Forgets a service's failures. The caller has found that our request was at fault, and not the service."""
        self._failures[service] = 0
        self._given_up = {key: error for key, error in self._given_up.items() if error.service != service}

    def _failure(self, service: Service, url: str, fault: Fault, allowed: int) -> ServiceError:
        error = ServiceError(service, self.address(url), fault)
        self._failures[service] += 1
        if self._failures[service] >= allowed:
            self._given_up[service] = error
        self._given_up[url] = error
        return error

    def _pause(self, provider: str, seconds: float) -> None:
        self._not_before[provider] = max(self._not_before.get(provider, 0), time.monotonic() + seconds)

    def _follow(self, provider: str, url: str, accept: str) -> Reply:
        """Redirects are followed here, so that none leads out from under a base that the user has set."""
        base = self._bases.get(provider)
        url = addresses.located(url, self._bases)
        for _ in range(_REDIRECTS + 1):
            self.throttle(provider)
            reply = self._send(url, accept)
            if reply.status in (429, 503):
                raise _Busy(reply.status, retry_after(reply.headers.get("retry-after", "")))
            if reply.status not in (301, 302, 303, 307, 308) or "location" not in reply.headers:
                return reply
            target = urljoin(url, reply.headers["location"])
            url = addresses.located(target, self._bases) if addresses.is_web_address(target) else ""
            if not url or (base and not addresses.is_under(url, base)):
                raise Refusal(f"HTTP {reply.status}, a redirect to {brief(target)} that is not followed")
        raise Refusal(f"HTTP {reply.status}, too many redirects")

    def _send(self, url: str, accept: str) -> Reply:
        deadline = time.monotonic() + self.timeout * _TIMEOUTS_IN_A_REPLY
        body = bytearray()
        try:
            with self._http.stream("GET", url, headers={"Accept": accept}) as response:
                for chunk in response.iter_bytes():
                    body += chunk
                    if len(body) > LARGEST_REPLY:
                        raise Refusal(f"the reply is over the limit of {LARGEST_REPLY >> 20} MB")
                    if time.monotonic() > deadline:
                        raise Silence(f"the reply took over {self.timeout * _TIMEOUTS_IN_A_REPLY:g} s")
                return Reply(response.status_code, bytes(body), response.headers)
        except httpx.TimeoutException:
            raise Silence(f"timed out after {self.timeout:g} s") from None
        except (httpx.ConnectError, httpx.ProxyError) as error:
            raise Unreachable(f"cannot connect: {brief(str(error))}") from None
        except (httpx.InvalidURL, UnicodeError) as error:
            raise Refusal(f"not a usable address: {brief(str(error))}") from None
        except httpx.HTTPError as error:
            raise Fault(f"the reply was cut off: {brief(str(error))}") from None


def _failures_allowed(fault: Fault) -> int:
    return 1 if isinstance(fault, Unreachable) else _BUSY_IN_A_ROW if isinstance(fault, _Busy) else _FAILURES_IN_A_ROW


def retry_after(header: str) -> float:
    """The seconds to wait, from a Retry-After header, which gives either seconds or a date."""
    try:
        if header.strip().isdecimal():
            return float(header)
        moment = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return 0
    return max(0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())


def _setting(variable: str, default: float) -> float:
    text = os.environ.get(variable, "").strip()
    try:
        value = float(text.replace(",", ".")) if text else default
    except ValueError:
        value = 0
    if not 0.001 <= value <= 100_000:
        raise UsageError(f"{variable} must be a number from 0.001 to 100000, not {text!r}")
    return value
