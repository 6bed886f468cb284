"""Servers that the tests start, watch and end."""

import contextlib
import os
import signal
import socket
import subprocess
import time

_given_ports = set()


def free_port():
    """A port from below the range of outgoing connections, which could take it during a restart."""
    while True:
        port = 10_000 + int.from_bytes(os.urandom(2)) % 20_000
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", port))
            if port not in _given_ports:
                _given_ports.add(port)
                return port


def wait_until(condition, what="the condition", seconds=120):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}")
        time.sleep(0.1)
    return value


def running_processes():
    """Map the id of each live process to its parent's id and its command."""
    listing = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,ppid=,stat=,args="], errors="replace")
    rows = (line.split(None, 3) for line in listing.splitlines())
    return {int(row[0]): (int(row[1]), row[-1]) for row in rows if not row[2].startswith("Z")}


def family_of(pid):
    """The process and its descendants, parents first."""
    processes = running_processes()
    family = [pid] if pid in processes else []
    for member in family:
        family += [child for child, (parent, _) in processes.items() if parent == member]
    return family


def kill_all(pids):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    wait_until(lambda: not set(pids) & set(running_processes()), "killed processes to end")


class Server:
    """A command that can be started, stopped and killed again and again, with its output in `log`."""

    def __init__(self, command, log, *, ready=lambda: True, stop_signal=signal.SIGTERM, **options):
        self.command, self.log, self.ready = [str(word) for word in command], log, ready
        self.stop_signal, self.options = stop_signal, options
        self.process = None

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    def output(self):
        return self.log.read_text(errors="replace") if self.log.exists() else ""

    def launch(self):
        if not self.running:
            with self.log.open("ab") as log:
                self.process = subprocess.Popen(
                    self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **self.options
                )

    def start(self):
        self.launch()
        wait_until(lambda: not self.running or self.ready(), f"{self.log.stem} to start")
        if not self.running:
            raise RuntimeError(f"{self.log.stem} ended at its start:\n{self.output()[-4000:]}")

    def stop(self):
        if self.running:
            self.process.send_signal(self.stop_signal)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(30)
            self.kill()

    def kill(self):
        if self.running:
            kill_all(family_of(self.process.pid))
            self.process.wait()
