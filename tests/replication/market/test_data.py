import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from replication.market import qrmdata
from replication.market.prices import closes, span
from replication.paths import MARKET

CONTENT = b"prices" * 5000
SUMS = {"X.rda": hashlib.sha256(CONTENT).hexdigest()}


@pytest.fixture
def server(monkeypatch):
    """Serves ``server.body`` on loopback, always announcing the whole file's length."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests += 1
            self.send_response(200)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(self.server.body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.body, running.requests = CONTENT, 0
        running.url = f"http://127.0.0.1:{running.server_port}/"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_a_file_is_downloaded_once_and_again_if_damaged(server, tmp_path):
    for _ in range(2):
        qrmdata.download(tmp_path, server.url, SUMS)
    assert server.requests == 1
    (tmp_path / "X.rda").write_bytes(b"damaged")
    qrmdata.download(tmp_path, server.url, SUMS)
    assert (tmp_path / "X.rda").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("body", "fault"),
    [(CONTENT[::-1], "wrong checksum"), (CONTENT[:100], "try again")],
    ids=["corrupt", "interrupted"],
)
def test_a_bad_download_leaves_nothing_and_can_be_retried(server, tmp_path, body, fault):
    server.body = body
    with pytest.raises(qrmdata.DataError, match=fault):
        qrmdata.download(tmp_path, server.url, SUMS)
    assert not list(tmp_path.iterdir())
    server.body = CONTENT
    qrmdata.download(tmp_path, server.url, SUMS)
    assert (tmp_path / "X.rda").read_bytes() == CONTENT


def test_missing_files_say_how_to_get_them(tmp_path, monkeypatch):
    monkeypatch.setenv("TAILCHECK_DATA", str(tmp_path))
    assert "run.py data" in qrmdata.why_unavailable()
    with pytest.raises(qrmdata.DataError, match="TAILCHECK_DATA is set"):
        qrmdata.provide()


def test_the_two_sources_of_the_sp500_agree(outside):
    outside("qrmdata")
    gap = (qrmdata.closes("SP500")["SP500"] - closes("sp500")).loc["1974":"2015"]
    assert gap.notna().all() and gap.abs().max() < 0.011


def test_the_shipped_prices_match_their_checksums():
    listed = dict(line.split()[::-1] for line in (MARKET / "SHA256SUMS").read_text().splitlines())
    assert listed == {
        p.name: hashlib.sha256(p.read_bytes()).hexdigest() for p in MARKET.glob("*.csv")
    }


def test_a_span_starts_one_window_early():
    days = span(closes("sp500"), 2001, 2002, 500).index
    assert (str(days[500].date()), str(days[-1].date())) == ("2001-01-02", "2002-12-31")
