import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from cellgraph.studies.run import CtrlC


def test_the_first_ctrl_c_is_held_and_the_second_raises():
    ctrl_c = CtrlC()
    with ctrl_c.deferred():
        signal.raise_signal(signal.SIGINT)
        assert ctrl_c.pressed
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_a_released_block_ends_at_once_and_the_held_one_goes_on():
    ctrl_c, reached = CtrlC(), []
    with ctrl_c.deferred():
        with ctrl_c.interruptible():
            signal.raise_signal(signal.SIGINT)
            reached.append("inside")
        reached.append("after")
    assert (reached, ctrl_c.pressed) == (["after"], True)


def test_other_threads_leave_the_signal_alone():
    def handler_while_held():
        with CtrlC().deferred():
            return signal.getsignal(signal.SIGINT)

    with ThreadPoolExecutor() as pool:
        assert pool.submit(handler_while_held).result() is signal.default_int_handler
