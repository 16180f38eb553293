"""Downloading, against a server on loopback."""

import dataclasses
import hashlib
import os
import socket
import ssl
import subprocess
import sys
import threading
import time
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import trustme

from meegfc_data import DataError, catalog, download, fetch, recordings, store, terms

SUMS, THIRD = "SHA256SUMS.txt", "Subject03_1.edf"
PIECE = 2**14  # bytes that get through before a connection is cut


def sha256(content):
    return hashlib.sha256(content).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.split("/1.0.0/")[-1]
        self.server.requests.append(name)
        fault = self.server.faults[name].pop(0) if self.server.faults[name] else None
        if name not in self.server.files or isinstance(fault, int):
            return self.send_error(fault or 404)
        body, wanted = self.server.files[name], self.headers["Range"]
        start = int(wanted[6:-1]) if wanted and self.server.resumes else 0
        if start >= len(body):
            return self.send_error(416)
        self.server.starts[name].append(start)
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(body := body[start:])))
        self.send_header("Accept-Ranges", "bytes" if self.server.resumes else "none")
        self.send_header("Content-Type", "text/html" if fault == "login" else "text/plain")
        self.end_headers()
        self.wfile.write({"cut": body[:PIECE], "corrupt": body[::-1]}.get(fault, body))

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    names = [f"Subject{n:02}_1.edf" for n in range(36)]
    names += [f"S007/S007R0{run}.edf" for run in (1, 2)]
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files = {name: name.encode() * 9000 for name in names}
        server.files[SUMS] = "".join(f"{sha256(server.files[n])} {n}\n" for n in names).encode()
        server.faults, server.requests = defaultdict(list), []
        server.resumes, server.starts = False, defaultdict(list)
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(catalog, "PHYSIONET", server.url)
        monkeypatch.setattr(catalog, "GITHUB", server.url)
        monkeypatch.setattr(download, "PAUSES", (0, 0))
        monkeypatch.setenv("MEEGFC_DATA", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in (folder, *folder.rglob("*"))}


def test_default_is_the_books_subjects_and_can_be_widened(server, capfd):
    files = recordings("eegmat")
    assert [int(file.name[7:9]) for file in files] == [0, *range(2, 21)]
    assert all(file.read_bytes() == server.files[file.name] for file in files)
    server.requests.clear()
    assert len(recordings("eegmat", subjects="all")) == 36
    assert len(server.requests) == 16 + 1
    assert capfd.readouterr() == ("", "")


def test_subfolders_and_a_relative_data_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MEEGFC_DATA", "here")
    folder = tmp_path / "here/eegmmidb/S007"
    expected = [folder / "S007R01.edf", folder / "S007R02.edf"]
    assert recordings("eegmmidb", subjects=iter([7])) == expected


def test_intact_files_need_no_network_and_no_writes(server, tmp_path):
    fetch("eegmat", subjects=[3])
    before = snapshot(tmp_path)
    server.requests.clear()
    assert fetch("eegmat", subjects=[3]) == tmp_path / "eegmat"
    assert not server.requests
    assert snapshot(tmp_path) == before


def test_a_copy_keeps_its_own_checksums_when_widened(tmp_path):
    (folder := tmp_path / "eegmat").mkdir()
    (folder / THIRD).write_bytes(b"mirror")
    (folder / SUMS).write_text(f"{sha256(b'mirror')} *{THIRD}\r\n")
    fetch("eegmat", subjects=[3, 4])
    assert recordings("eegmat", subjects=[3, 4])[0].read_bytes() == b"mirror"


def test_a_file_downloaded_by_hand_is_verified_and_kept(server, tmp_path):
    (tmp_path / "eegmat").mkdir()
    (tmp_path / "eegmat" / THIRD).write_bytes(server.files[THIRD])
    fetch("eegmat", subjects=[3])
    assert server.requests == [SUMS]


def test_a_damaged_file_is_replaced(server):
    [file] = recordings("eegmat", subjects=[3])
    file.write_bytes(b"damaged")
    fetch("eegmat", subjects=[3])
    assert file.read_bytes() == server.files[THIRD]


@pytest.mark.parametrize("fault", ["cut", "corrupt", 503])
def test_a_passing_fault_is_retried(server, fault):
    server.faults[THIRD] = [fault, fault]
    assert recordings("eegmat", subjects=[3])[0].read_bytes() == server.files[THIRD]


@pytest.mark.parametrize(
    ("fault", "reason", "attempts"),
    [
        ("cut", "cut short", 3),
        ("corrupt", "checksum", 3),
        (404, "answered 404", 1),
        ("login", "Log in", 1),
    ],
)
def test_a_lasting_fault_leaves_nothing_behind(server, tmp_path, fault, reason, attempts):
    server.faults[THIRD] = [fault] * 9
    with pytest.raises(DataError, match=reason):
        fetch("eegmat", subjects=[3])
    assert server.requests.count(THIRD) == attempts
    assert {file.name for file in (tmp_path / "eegmat").iterdir()} <= {SUMS, ".lock"}


def test_a_login_page_is_not_taken_for_checksums(server, tmp_path):
    server.files[SUMS] = b"<html>Welcome to the campus network</html>"
    with pytest.raises(DataError, match="login page"):
        fetch("eegmat")
    assert not (tmp_path / "eegmat" / SUMS).exists()


def test_unreachable_server(monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setattr(catalog, "PHYSIONET", f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(DataError, match=r"could not be reached.*MEEGFC_DATA"):
            fetch("eegmat")


def test_a_download_goes_on_from_where_it_broke_however_often(server):
    server.resumes, server.faults[THIRD] = True, ["cut", 503] * 6
    assert recordings("eegmat", subjects=[3])[0].read_bytes() == server.files[THIRD]
    assert server.starts[THIRD] == [k * PIECE for k in range(7)]


def test_a_later_call_goes_on_too_and_trusts_only_the_checksum(server, tmp_path):
    server.resumes, server.faults[THIRD] = True, ["cut", 404]
    with pytest.raises(DataError, match="404"):
        fetch("eegmat", subjects=[3])
    assert not (tmp_path / "eegmat" / THIRD).exists()
    (file,) = recordings("eegmat", subjects=[3])
    assert server.starts[THIRD] == [0, PIECE]
    for left_over in b"something else", file.read_bytes(), b"x" * 10**6:
        file.unlink()
        file.with_name(f".partial-{THIRD}").write_bytes(left_over)
        assert recordings("eegmat", subjects=[3])[0].read_bytes() == server.files[THIRD]


@pytest.fixture
def authority(server, tmp_path, monkeypatch):
    """Turn the server to HTTPS. Return the certificate of the authority that vouches for it."""
    signer, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    signer.issue_cert("127.0.0.1").configure_cert(context)
    signer.cert_pem.write_to_path(tmp_path / "authority.pem")
    server.delays = []

    def accept():
        connection, address = server.socket.accept()
        time.sleep(server.delays.pop() if server.delays else 0)
        return context.wrap_socket(connection, server_side=True), address

    server.get_request = accept
    monkeypatch.setattr(catalog, "PHYSIONET", server.url.replace("http", "https"))
    return str(tmp_path / "authority.pem")


def test_a_slow_handshake_is_waited_for(server, authority, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", authority)
    monkeypatch.setattr(download, "PAUSES", ())
    server.delays = [0, 4]
    fetch("eegmat", subjects=[3])
    assert server.requests == [SUMS, THIRD]


def test_silence_is_called_by_its_name(monkeypatch):
    monkeypatch.setattr(download, "TIMEOUT", (5, 0.05))
    with socket.create_server(("127.0.0.1", 0)) as mute:
        monkeypatch.setattr(catalog, "PHYSIONET", f"http://127.0.0.1:{mute.getsockname()[1]}")
        with pytest.raises(DataError, match="did not answer in time"):
            fetch("eegmat")


def test_an_unknown_certificate_is_called_by_its_name(authority):
    with pytest.raises(DataError, match=r"certificate was refused.*REQUESTS_CA_BUNDLE"):
        fetch("eegmat")


def test_a_proxy_is_used_and_blamed_without_its_password(server, monkeypatch):
    for name in "no_proxy", "NO_PROXY":
        monkeypatch.delenv(name, raising=False)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = f"127.0.0.1:{closed.getsockname()[1]}"
        monkeypatch.setattr(catalog, "PHYSIONET", f"http://{nowhere}")
        monkeypatch.setenv("http_proxy", server.url)
        assert recordings("eegmat", subjects=[3])[0].read_bytes() == server.files[THIRD]
        monkeypatch.setenv("http_proxy", f"http://ada:secret@{nowhere}")
        with pytest.raises(DataError, match="the proxy") as caught:
            fetch("eegmat", subjects=[4])
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(("answers", "attempts"), [(0, 1), (1, 3)])
def test_no_network_is_given_up_at_once_unless_it_was_just_there(monkeypatch, answers, attempts):
    calls, look_up = [], socket.getaddrinfo

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) > answers:
            raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")
        return look_up(*arguments)

    monkeypatch.setattr(socket, "getaddrinfo", failing)
    with pytest.raises(DataError, match="no network"):
        fetch("eegmat")
    assert len(calls) == answers + attempts


def test_a_folder_that_cannot_be_written_to(server, tmp_path, monkeypatch):
    folder = fetch("eegmat", subjects=[3])
    folder.chmod(0o555)
    if os.access(folder, os.W_OK):  # root and Windows ignore the mode

        def refuse(*_, **__):
            raise PermissionError(13, "Permission denied")

        monkeypatch.setattr(store, "FileLock", refuse)
    assert fetch("eegmat", subjects=[3]) == folder
    with pytest.raises(DataError, match=r"Subject04_1.*writable.*MEEGFC_DATA"):
        fetch("eegmat", subjects=[4])
    folder.chmod(0o755)


def test_two_processes_download_each_file_once(server):
    code = f"import meegfc_data as d; d.catalog.PHYSIONET = {server.url!r}; d.fetch('eegmat')"
    processes = [subprocess.Popen([sys.executable, "-c", code]) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
    assert len(server.requests) == len(set(server.requests)) == 21


def test_pinned_checksums_are_the_only_ones_trusted(server, tmp_path, monkeypatch):
    sample = dataclasses.replace(
        catalog.DATA_SETS["mne-sample"], pinned={"test_raw.fif": sha256(b"right")}
    )
    monkeypatch.setitem(catalog.DATA_SETS, "mne-sample", sample)
    address = sample.url("test_raw.fif").removeprefix(server.url)
    (folder := tmp_path / "mne-sample").mkdir()
    (folder / "test_raw.fif").write_bytes(b"wrong")
    (folder / SUMS).write_text(f"{sha256(b'wrong')} test_raw.fif\n")
    server.files[address] = b"wrong"
    with pytest.raises(DataError, match="checksum"):
        fetch("mne-sample")
    server.files[address] = b"right"
    assert recordings("mne-sample")[0].read_bytes() == b"right"


@pytest.mark.parametrize("subjects", [[36], [], "3", 3, [1.5], ["3"]])
def test_bad_subjects(subjects):
    with pytest.raises(DataError, match="from 0 to 35"):
        fetch("eegmat", subjects=subjects)


def test_unknown_data_set_lists_the_known():
    with pytest.raises(DataError, match="eegmat, eegmmidb, mne-sample"):
        terms("sample")


@pytest.mark.parametrize(
    ("name", "count"), [("eegmat", 20), ("eegmmidb", 28), ("mne-sample", 1), ("wirsich2024", 2)]
)
def test_the_real_files_verify(real_data, monkeypatch, server, name, count):
    monkeypatch.setenv("MEEGFC_DATA", str(real_data(name).parent))
    assert len(recordings(name)) == count
    assert not server.requests
