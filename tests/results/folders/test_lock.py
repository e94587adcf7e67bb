import errno
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from cellgraph.results.folders import lock
from cellgraph.results.folders.lock import locked


@pytest.fixture(autouse=True)
def no_patience(monkeypatch):
    monkeypatch.setattr(lock, "PATIENCE_SECONDS", 0)


def test_the_lock_of_a_killed_process_blocks_nobody(tmp_path):
    script = (
        f"import pathlib, runpy, sys\nlocked = runpy.run_path({lock.__file__!r})['locked']\n"
        "with locked(pathlib.Path.cwd()):\n    print(flush=True), sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(TimeoutError, match="another run"), locked(tmp_path):
            pass
        holder.kill()
    with locked(tmp_path):
        assert (tmp_path / lock.LOCK_FILE).exists()
    assert not list(tmp_path.iterdir())


def test_windows_locks_one_byte_and_frees_it(tmp_path, monkeypatch):
    """The stand-in refuses as the C library's `_locking` does, with EACCES."""

    def locking(descriptor, mode, _):
        if mode == "unlock":
            holders.remove(descriptor)
        elif holders:
            raise PermissionError(errno.EACCES, "Permission denied")
        else:
            holders.append(descriptor)

    holders = []
    msvcrt = SimpleNamespace(locking=locking, LK_NBLCK="lock", LK_UNLCK="unlock")
    monkeypatch.setitem(sys.modules, "msvcrt", msvcrt)
    monkeypatch.setattr(lock, "sys", SimpleNamespace(platform="win32"))
    with locked(tmp_path), pytest.raises(TimeoutError), locked(tmp_path):
        pass
    assert (holders, list(tmp_path.iterdir())) == ([], [])


def test_a_drive_without_locks_is_still_written(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    with locked(tmp_path):
        Path(tmp_path, "written").touch()
    assert [path.name for path in tmp_path.iterdir()] == ["written"]
