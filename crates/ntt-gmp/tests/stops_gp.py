"""Stops gp in mid-computation, over and over, and checks that it still answers rightly.

Usage: stops_gp.py KIND STOPS. gp runs on a terminal, as only there does it outlive Ctrl-C.
"""

import os
import pty
import random
import select
import signal
import sys
import time

SETUP = """default(breakloop, 0); default(nbthreads, 2); default(threadsize, 20M);
a = 3^150000; b = 7^50000; known = [a * b, a \\ b, sqrtint(a)];
work() = while(1, a * b; a \\ b; sqrtint(a));
fail() = my(n = random(10^5)); while(n--, ); error("failed");
export(a, b, work, fail);
"""
# Each prints "begun" once it can be stopped. Those that Ctrl-C does not stop, stop themselves.
COMMANDS = {
    "ctrl-c": 'print("be", "gun"); work()',
    "alarm": 'alarm(1000); print("be", "gun"); work()',
    "ctrl-c-in-parapply": 'parapply(i -> if(i == 2, print("be", "gun")); work(), [1, 2])',
    "failing-worker": 'print("be", "gun"); parapply(i -> if(i == 1, fail(), work()), [1, 2])',
}
SIGNALS = {
    "ctrl-c": signal.SIGINT,
    "alarm": signal.SIGALRM,
    "ctrl-c-in-parapply": signal.SIGINT,
}


def read_until(terminal, *words):
    """Reads gp's output until the words have come in turn."""
    text = b""
    for word in words:
        while word not in text:
            assert select.select([terminal], [], [], 60)[0], f"gp hangs after {text!r}"
            text += os.read(terminal, 4096)
        assert b"bug in" not in text, text
        text = text.partition(word)[2]


def main(kind, stops):
    process, terminal = pty.fork()
    if process == 0:
        os.execvp(
            "gp",
            ["gp", "-q", "-f", "-s", "50M", "-D", "readline=0", "-D", "prompt=ready>"],
        )
    try:
        read_until(terminal, b"ready>")
        for line in SETUP.splitlines():
            os.write(terminal, f"{line}\n".encode())
            read_until(terminal, b"ready>")
        for _ in range(stops):
            os.write(terminal, f"{COMMANDS[kind]}\n".encode())
            read_until(terminal, b"begun", *([] if kind in SIGNALS else [b"ready>"]))
            if kind in SIGNALS:
                time.sleep(0.001 + random.random() * 0.002)
                os.kill(process, SIGNALS[kind])
                read_until(terminal, b"***", b"ready>")
        os.write(
            terminal, b'print("same: ", known == [a * b, a \\ b, sqrtint(a)]); quit\n'
        )
        read_until(terminal, b"same: 1", b"mpn_mul ", b"failed 0")
    finally:
        os.kill(process, signal.SIGKILL)


random.seed(1)
main(sys.argv[1], int(sys.argv[2]))
