"""Downloading files over a poor connection, so that each arrives whole and correct or not at all.

pooch would start a broken download afresh, and requests' own retries end with the headers.
"""

import errno
import hashlib
import socket
import ssl
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import requests

from meegfc_data.errors import DataError

TIMEOUT = (20.0, 30.0)  # seconds to connect and shake hands, and of silence afterwards
PAUSES = (1, 2, 4, 8, 15)  # seconds before each further attempt, counted afresh after any progress

_NO_ROUTE = errno.ENETUNREACH, errno.ENETDOWN
_TRY_AGAIN = "Try again with a working connection"


class _Fault(NamedTuple):
    reason: str
    may_pass: bool = True
    remedy: str = _TRY_AGAIN


class _WrongContent(Exception):
    pass


def is_intact(path: Path, sha256: str | None) -> bool:
    """Whether the file exists and has this checksum."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == sha256
    except OSError:
        return False


class Downloader(requests.Session):
    """One connection for many files. It follows the usual settings of proxies and certificates."""

    def __init__(self) -> None:
        super().__init__()
        self.headers["Accept-Encoding"] = "identity"  # or a range would count compressed bytes
        self._was_answered = False

    def save(self, url: str, path: Path, sha256: str | None) -> None:
        """Store `url` as `path`. With a checksum, what an earlier attempt got is not lost."""
        partial = path.with_name(f".partial-{path.name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        failures, most = 0, _size(partial)
        while True:
            try:
                self._receive(url, partial, sha256)
                partial.replace(path)
                return
            except (OSError, _WrongContent) as error:
                if not (fault := self._diagnose(error)):
                    raise
                failures = 0 if _size(partial) > most else failures + 1
                most = max(most, _size(partial))
                # Behind a firewall each attempt costs the whole timeout, and none will succeed.
                if not fault.may_pass or failures > (len(PAUSES) if self._was_answered else 1):
                    raise DataError(
                        f"A file must be downloaded from {url}, but {fault.reason}. "
                        f"{fault.remedy}, or copy the data set from another computer and set "
                        "MEEGFC_DATA to the folder that holds it."
                    ) from error
                time.sleep(PAUSES[max(failures - 1, 0)])

    def _receive(self, url: str, partial: Path, sha256: str | None) -> None:
        start = _size(partial) if sha256 else 0
        wanted = {"Range": f"bytes={start}-"} if start else {}
        with self.get(url, headers=wanted, stream=True, timeout=TIMEOUT) as response:
            self._was_answered = True
            if not (start and response.status_code == 416):  # which says that nothing is left
                response.raise_for_status()
                if "text/html" in response.headers.get("Content-Type", ""):
                    raise _WrongContent(_Fault("a web page came", False, "Log in to this network"))
                goes_on = response.status_code == 206
                can_resume = sha256 and (
                    goes_on or response.headers.get("Accept-Ranges") == "bytes"
                )
                try:
                    with partial.open("ab" if goes_on else "wb") as file:
                        file.writelines(response.iter_content(2**14))
                except BaseException:
                    if not can_resume:
                        partial.unlink(missing_ok=True)
                    raise
        if sha256 and not is_intact(partial, sha256):
            partial.unlink()
            raise _WrongContent(_Fault("what arrived does not match its checksum"))

    def _diagnose(self, error: Exception) -> _Fault | None:
        """What went wrong, or None if it was the disk."""
        causes = list(_causes(error))
        if isinstance(error, _WrongContent):
            return error.args[0]
        if isinstance(error, requests.HTTPError) and error.response is not None:
            status = error.response.status_code
            if status != 407:
                return _Fault(
                    f"the server answered {status}", status >= 500 or status in (408, 429)
                )
        if isinstance(error, requests.HTTPError | requests.exceptions.ProxyError):
            remedy = "Check its address and password in HTTPS_PROXY or the system's settings"
            return _Fault("the proxy did not pass the request on", remedy=remedy)
        for cause in causes:
            if isinstance(cause, ssl.SSLCertVerificationError):
                remedy = (
                    "Log in to this network and check the clock. If your institution inspects "
                    "traffic, set REQUESTS_CA_BUNDLE to its certificate"
                )
                reason = f"the server's certificate was refused ({cause.verify_message})"
                return _Fault(reason, False, remedy)
            if isinstance(cause, socket.gaierror) or getattr(cause, "errno", None) in _NO_ROUTE:
                # A network that has answered before may only have dropped for a moment.
                return _Fault(
                    "there is no network, or it does not know the host", self._was_answered
                )
        if any(isinstance(cause, ConnectionRefusedError) for cause in causes):
            return _Fault("the server could not be reached")
        if any(isinstance(cause, TimeoutError | requests.Timeout) for cause in causes):
            return _Fault("the server did not answer in time")
        if isinstance(error, requests.RequestException):
            return _Fault(f"the download was cut short ({type(causes[-1]).__name__})")
        # requests reports a missing file of certificates as a bare OSError.
        return None if getattr(error, "errno", None) else _Fault(f"it failed ({error})", False)


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
