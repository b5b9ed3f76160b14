"""Waiting on conditions, so that a loaded machine makes a test slower but does not fail it."""
import time

DEADLINE_S = 90


def wait_until(condition, what, timeout=DEADLINE_S, interval=0.03):
    """Polls until `condition()` is true, and returns its value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s in vain for {what}"
        time.sleep(interval)
    return value
