"""Inside a process: threads, signals, memory and forks. Most of these start an interpreter."""

import doctest
import importlib.resources
import subprocess
import sys
import textwrap

import pytest

import ntt

# Each takes far longer than its conversions.
LONG_CALLS = {
    "to_str": "ntt.to_str((1 << 10**8) - 1)",
    "convolve": "ntt.convolve(terms, terms[::-1], 2**63 - 25)",
    "plan": "plan.forward(terms[: plan.length])",
}
OPERANDS = """
import numpy
terms = numpy.arange(1 << 23) * 0x123456789
plan = ntt.Plan(65537 * 64, 2**64 - 2**32 + 1)
"""

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, rlimits or fork")


def run(*parts):
    script = "\n".join(["import ntt", *map(textwrap.dedent, parts), "print('done')"])
    command = [sys.executable, "-c", script]
    result = subprocess.run(command, capture_output=True, check=False, timeout=300)
    assert (result.returncode, result.stdout.strip()) == (0, b"done"), result.stderr.decode()


def test_other_threads_run_meanwhile():
    run("""
        import sys, threading, time
        # So the GIL changes hands only where it is given up.
        sys.setswitchinterval(1000)
        for exponent in (10**6, 10**8):
            turns, is_over = [], False
            def take_turns():
                while not is_over:
                    turns.append(time.sleep(0.0001))
            thread = threading.Thread(target=take_turns)
            thread.start()
            before = len(turns)
            for _ in range(10**8 // exponent):
                ntt.pow(3, exponent)
            assert len(turns) > before
            is_over = True
            thread.join()
    """)


@pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)
@on_linux
def test_a_signal_stops_the_engine(call):
    """The handler raises as Ctrl-C's does, once it finds the engine's own thread at work."""
    run(
        OPERANDS,
        f"""
        import os, signal
        ntt.pow(3, 10**7)
        idle = set(os.listdir("/proc/self/task"))
        def interrupt(*_):
            if set(os.listdir("/proc/self/task")) - idle:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, interrupt)
        signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
        try:
            {call}
        except KeyboardInterrupt:
            assert ntt.pow(3, 10**7) % 1009 == pow(3, 10**7, 1009)
            assert plan.forward(numpy.ones(plan.length, int))[:2].tolist() == [plan.length, 0]
        else:
            raise SystemExit("not interrupted")
        """,
    )


@on_linux
def test_ctrl_c_leaves_the_work_undone():
    """The power has 400 MB, which the process never comes to touch."""
    run("""
        import os, signal, threading, time
        def press_ctrl_c():
            while len(os.listdir("/proc/self/task")) < 3:
                time.sleep(0.001)
            os.kill(os.getpid(), signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=press_ctrl_c).start()
        try:
            ntt.pow(3, 2 * 10**9)
        except KeyboardInterrupt:
            peak_kilobytes = open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
            assert int(peak_kilobytes) < 400_000
        else:
            raise SystemExit("not interrupted")
    """)


@pytest.mark.parametrize("spare_megabytes", [1, 30, 60])
@on_linux
def test_exhausted_memory_is_a_memory_error(spare_megabytes):
    run(
        OPERANDS,
        f"""
        import resource
        a, b, text = (1 << 3 * 10**8) - 1, (1 << 10**8) - 1, "7" * 10**8
        ntt.release_memory()
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        usual = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (used + ({spare_megabytes} << 20), usual[1]))
        for call in (
            "ntt.mul(a, a)", "ntt.divmod(a, b)", "ntt.isqrt(a)", "ntt.pow(3, 10**9)",
            "ntt.prod([a, b])", "ntt.to_str(a)", "ntt.from_str(text)", "ntt.convolve([a], [b])",
            "ntt.convolve(terms, terms)", "ntt.convolve(terms, terms, 10**18)",
            "ntt.Plan(65537 * 256, plan.prime)",
        ):
            try:
                eval(call)
            except MemoryError:
                continue
            raise SystemExit(call + " had room")
        resource.setrlimit(resource.RLIMIT_AS, usual)
        assert ntt.mul(b, b) == (b << 10**8) - b
        """,
    )


@pytest.mark.parametrize("before", ["pass", "ntt.pow(3, 10**7)"])
@on_linux
def test_a_forked_child_works(before):
    run(f"""
        import multiprocessing
        def residue(exponent):
            return ntt.pow(3, exponent) % 1009
        {before}
        exponents = [10**5, 10**6, 10**7, 10**7 + 1]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(residue, exponents) == [pow(3, e, 1009) for e in exponents]
    """)


def test_a_daemon_thread_at_work_does_not_spoil_the_exit():
    run("""
        import threading, time
        def work():
            while True:
                ntt.pow(3, 10**7)
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.2)
    """)


def test_numpy_is_optional():
    run("""
        import sys
        assert "numpy" not in sys.modules
        sys.modules["numpy"] = None
        assert ntt.convolve([1, -2], [3, 10**30]) == [3, 10**30 - 6, -2 * 10**30]
        assert ntt.convolve([1, -2], [3, 4], 5) == [3, 3, 2]
        assert ntt.Plan(4, 769).forward([1, 2, 3, 4]) == [10, 643, 767, 122]
    """)


def test_the_docstrings_are_true_and_the_types_ship():
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] == "ntt"]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0
    assert all(getattr(ntt, name).__doc__ for name in ntt.__all__)
    assert all(
        (importlib.resources.files(ntt) / name).is_file() for name in ("py.typed", "_native.pyi")
    )


@on_linux
def test_kept_memory_can_be_set():
    run("""
        def freed_by_release():
            size = lambda: int(open("/proc/self/statm").read().split()[0]) * 4096
            ntt.mul((1 << 10**8) - 1, (1 << 10**8) - 3)
            before = size()
            ntt.release_memory()
            return before - size()
        assert ntt.kept_memory() is None and freed_by_release() > 40 << 20
        ntt.set_kept_memory(0)
        assert ntt.kept_memory() == 0 and freed_by_release() == 0
        ntt.set_kept_memory(1 << 100)
        assert freed_by_release() > 40 << 20
    """)
    with pytest.raises(ValueError, match="at least 0"):
        ntt.set_kept_memory(-1)
