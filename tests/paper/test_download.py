"""The download, against a server of our own on loopback."""

import gzip
import hashlib
import shutil
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from smsc_mip.errors import InputError, InputWarning
from smsc_mip.instances.download import SOURCES, default_cache, download
from smsc_mip.instances.movies import load_movies


@pytest.fixture
def server(monkeypatch, tmp_path, lab, cinema):
    with ZipFile(tmp_path / "movies.zip", "w") as archive:
        archive.write(cinema / "ratings.csv", "ml-latest-small/ratings.csv")
        archive.writestr("ml-latest-small/README.txt", "Generated for a test.")
        archive.writestr("../stray.txt", "Not asked for.")
    files = {
        "/data.txt.gz": gzip.compress((lab / "data.txt").read_bytes()),
        "/mote_locs.txt": (lab / "mote_locs.txt").read_bytes(),
        "/ml-latest-small.zip": (tmp_path / "movies.zip").read_bytes(),
    }
    state = SimpleNamespace(files=files, asked=[], broken=set())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            if self.path not in files:
                return self.send_error(404)
            self.send_response(200)
            self.send_header("Content-Length", str(len(files[self.path])))
            self.end_headers()
            return self.wfile.write(files[self.path][: 10 if self.path in state.broken else None])

        def log_message(self, *details):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        url = f"http://127.0.0.1:{http.server_port}/"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for name, source in SOURCES.items():
            sums = {file: hashlib.sha256(files[f"/{file}"]).hexdigest() for file in source.sha256}
            monkeypatch.setitem(SOURCES, name, replace(source, url=url, sha256=sums))
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield state
        http.shutdown()


def test_only_the_named_files_are_taken_from_the_archive(server, cinema):
    folder = default_cache() / "movies"
    download(SOURCES["movies"], folder)
    saved = {path.name for path in default_cache().rglob("*") if path.is_file()}
    assert saved == {"README.txt", "ratings.csv"}
    assert load_movies(folder).target == load_movies(cinema).target


def test_a_download_that_breaks_off_leaves_nothing_and_is_taken_up_again(server, lab):
    folder = default_cache()
    server.broken.add("/mote_locs.txt")
    with pytest.raises(InputError, match=r"cannot download .*mote_locs\.txt"):
        download(SOURCES["sensors"], folder)
    assert [path.name for path in folder.iterdir()] == ["data.txt"]
    server.broken.clear()
    download(SOURCES["sensors"], folder)
    assert server.asked == ["/data.txt.gz", "/mote_locs.txt", "/mote_locs.txt"]
    for name in ("data.txt", "mote_locs.txt"):
        assert (folder / name).read_bytes() == (lab / name).read_bytes()


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize("page", [None, b"<html>Please sign in</html>"])
def test_an_error_page_is_not_saved_as_data(server, name, page):
    for path in ("/data.txt.gz", "/ml-latest-small.zip"):
        del server.files[path]
        server.files.update({path: page} if page else {})
    with pytest.raises(InputError, match=r"cannot download http://127\.0\.0\.1"):
        download(SOURCES[name], default_cache())
    assert not default_cache().exists()


@pytest.mark.parametrize("answer", ["n\n", "\n", ""])
def test_without_consent_the_terms_are_shown_and_nothing_is_fetched(server, smsc, answer):
    run = smsc("paper", "movies", typed=answer)
    assert run.code == 1
    assert "commercial" in run.err
    assert "pass --data DIR, or --yes" in run.err
    assert server.asked == []


def test_consent_fills_the_cache_which_then_serves_without_a_question(server, smsc, two_betas):
    command = ["paper", "sensors", "--oracle", "highs"]
    for flags, answer in (([], "y\n"), (["--yes"], "")):
        shutil.rmtree(default_cache(), ignore_errors=True)
        run = smsc(*command, *flags, typed=answer)
        assert run.code == 0, run.err
        assert "acknowledged" in run.err
    again = smsc(*command)
    assert again.code == 0
    assert "acknowledged" not in again.err
    assert server.asked == ["/data.txt.gz", "/mote_locs.txt"] * 2


def test_a_fixed_file_with_other_content_is_refused(server):
    server.files["/mote_locs.txt"] = b"<html>Please sign in</html>"
    with pytest.raises(InputError, match=r"mote_locs\.txt has the SHA-256 .* pass --data DIR"):
        download(SOURCES["sensors"], default_cache())
    assert [path.name for path in default_cache().iterdir()] == ["data.txt"]


def test_a_revised_edition_is_kept_with_a_warning(server, tmp_path, cinema):
    with ZipFile(tmp_path / "movies.zip", "a") as archive:
        archive.writestr("ml-latest-small/news.txt", "Revised.")
    server.files["/ml-latest-small.zip"] = (tmp_path / "movies.zip").read_bytes()
    with pytest.warns(InputWarning, match="newer edition"):
        download(SOURCES["movies"], default_cache())
    assert (default_cache() / "ratings.csv").read_bytes() == (cinema / "ratings.csv").read_bytes()


def test_the_checksum_is_that_of_the_real_file(data_dir):
    real = hashlib.sha256((data_dir / "intel-lab/mote_locs.txt").read_bytes())
    assert SOURCES["sensors"].sha256["mote_locs.txt"] == real.hexdigest()
