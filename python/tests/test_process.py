"""Memory, signals and forks, each in a process of its own."""

import subprocess
import sys
import textwrap

import pytest

PREAMBLE = """
import os, resource, signal, sys, time
import numpy as np
import blackstring

def status(key):
    with open("/proc/self/status") as lines:
        return next(int(line.split()[1]) << 10 for line in lines if line.startswith(key))

def leave(megabytes):
    limit = status("VmSize") + (megabytes << 20)
    resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))

def is_refused(call):
    try:
        call()
    except blackstring.OutOfMemory:
        return True
    return False
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def run(script):
    """Run a script that must end well, and return what it printed."""
    command = [sys.executable, "-c", PREAMBLE + textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_grid_that_does_not_fit_is_refused():
    assert run("""
        s = blackstring.solve(5, lam=1)
        leave(400)
        r, z = np.linspace(1, 2, 2000)[:, None], np.linspace(0, 1, 2000)
        print(*(is_refused(lambda: f(r, z)) for f in (s.metric, s.derivatives, s.kretschmann)))
        print(is_refused(lambda: s.derivatives(r[:100], z)), s.metric(r[:20], z).value.size)
    """) == ["True"] * 4 + ["120000"]


def test_the_budget_is_what_is_left_at_each_call():
    assert run("""
        leave(600)
        solve = lambda: blackstring.solve(5, lam=340, digits=20, threads=2)
        branch = blackstring.branch(5, to_lambda=1, threads=2)
        print(is_refused(solve))
        ballast = np.ones(resource.getrlimit(resource.RLIMIT_AS)[0] - status("VmSize") - (30 << 20), "u1")
        print(is_refused(solve), is_refused(lambda: list(branch)))
        del ballast
        print(is_refused(solve))
    """) == ["False", "True", "True", "False"]


def test_many_threads_fit_under_a_limit_on_addresses():
    assert run("""
        leave(800)
        print(is_refused(lambda: blackstring.solve(5, lam=340, threads=16)))
    """) == ["False"]


def test_a_branch_goes_on_in_a_forked_process():
    child, parent = run("""
        branch = blackstring.branch(5, to_lambda=0.5, digits=3)
        next(branch)
        if os.fork() == 0:
            signal.alarm(100)
            print(len(list(branch)), flush=True)
            os._exit(0)
        os.wait()
        print(len(list(branch)))
    """)
    assert int(child) == int(parent) > 2


def test_ctrl_c_ends_the_metric_of_many_points_early():
    # In CPU time, and against the whole call, so that a busy machine makes no difference.
    shares = run("""
        signal.signal(signal.SIGVTALRM, signal.default_int_handler)
        s, z = blackstring.solve(5, lam=1), np.linspace(0, 1, 200_000)
        start = time.process_time()
        s.metric(1.5, z)
        whole = time.process_time() - start
        for share in (0.02, 0.1, 0.2, 0.5):
            signal.setitimer(signal.ITIMER_VIRTUAL, share * whole)
            start = time.process_time()
            try:
                s.metric(1.5, z)
            except KeyboardInterrupt:
                print((time.process_time() - start) / whole - share)
    """)
    assert len(shares) == 4 and max(map(float, shares)) < 0.3


def test_calls_leave_no_memory_behind():
    (growth,) = run("""
        import ctypes, os, time
        threads = len(os.listdir("/proc/self/task"))
        class Heap(ctypes.Structure):
            _fields_ = [(name, ctypes.c_size_t) for name in "a b c d mapped f g used i j".split()]
        heap = ctypes.CDLL(None).mallinfo2
        heap.restype = Heap
        def used(calls):
            for _ in range(calls):
                blackstring.certify(5, digits=5)
            # The threads of the last calls hold their own memory until they end.
            for _ in range(500):
                if len(os.listdir("/proc/self/task")) > threads:
                    time.sleep(0.01)
            return heap().used
        before = used(50)
        print((used(300) - before) // 300)
    """)
    assert int(growth) < 50
