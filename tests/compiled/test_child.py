import os
import signal
import socket
import subprocess
import sys
import threading
from itertools import islice

import pytest

import cellgraph as cg
from cellgraph.compiled.child import in_child


def chatter(send, number):
    os.write(1, b"a solver's log line\n")
    send(number + 1)


def never_end(send):
    send("started")
    threading.Event().wait()


def crash(send):
    os._exit(1)


def test_what_a_task_prints_is_kept_apart_from_what_it_sends(capfd):
    with in_child(chatter, 1) as messages:
        assert [message for message in messages if message] == [2]
    assert capfd.readouterr() == ("", "")


def test_leaving_the_block_ends_a_busy_task():
    threads = threading.active_count()
    with in_child(never_end) as messages:
        assert next(filter(None, messages)) == "started"
    assert threading.active_count() == threads


def test_a_crash_becomes_a_plain_error():
    with pytest.raises(cg.CellgraphError, match="ended with status 1"), in_child(crash) as messages:
        list(messages)


def test_what_a_sites_start_up_script_prints_is_passed_over(noisy_site):
    with in_child(chatter, 1) as messages:
        assert [message for message in messages if message] == [2]


def look_at_standard_input(send):
    send(os.read(0, 1))


def test_a_task_that_touches_standard_input_does_not_wait():
    """Stands in for OpenBLAS on Windows, which waits for any pending read of an open pipe."""
    with in_child(look_at_standard_input) as messages:
        assert b"" in islice(messages, 300)


def hold_a_connection(send, address):
    with socket.create_connection(address):
        never_end(send)


def test_a_child_ends_when_its_parent_is_killed():
    with socket.create_server(("127.0.0.1", 0)) as server:
        script = (
            f"import os, sys; sys.path[:] = {sys.path!r}\n"
            "from tests.compiled.test_child import hold_a_connection, in_child\n"
            f"with in_child(hold_a_connection, {server.getsockname()}) as messages:\n"
            "    next(filter(None, messages)), os._exit(0)"
        )
        subprocess.run([sys.executable, "-P", "-c", script], check=True)
        with server.accept()[0] as connection:
            connection.settimeout(30)
            assert connection.recv(1) == b""


def end_by(send, name):
    signal.raise_signal(getattr(signal, name))


@pytest.mark.skipif(os.name == "nt", reason="Windows has status codes for these")
@pytest.mark.parametrize(("name", "said"), [("SIGABRT", "crashed"), ("SIGKILL", "memory")])
def test_only_a_child_that_was_killed_is_suspected_of_lacking_memory(name, said):
    with pytest.raises(cg.CellgraphError, match=name) as error, in_child(end_by, name) as messages:
        list(messages)
    assert said in str(error.value)
    assert ("memory" in str(error.value)) == (name == "SIGKILL")
