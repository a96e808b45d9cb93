"""Sends a datagram each millisecond, or waits for the longest gap between them.

Usage: heartbeat.py send ADDRESS | heartbeat.py watch COMMAND
"""

import socket
import subprocess
import sys
import time

PORT = 9000
SECONDS = 1.0


def send(address: str) -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as out:
        while True:
            out.sendto(b"beat", (address, PORT))
            time.sleep(0.001)


def watch(command: str) -> None:
    """Starts the command once datagrams arrive, and prints the longest gap in milliseconds."""
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("", PORT))
        listener.settimeout(20)
        listener.recv(16)
        start = last = time.monotonic()
        longest = 0.0
        with subprocess.Popen(["sh", "-c", command]) as failure:
            while last - start < SECONDS:
                listener.recv(16)
                now = time.monotonic()
                longest, last = max(longest, now - last), now
    if failure.returncode:
        sys.exit(f"{command} failed")
    print(f"{1000 * longest:.1f}")


if __name__ == "__main__":
    {"send": send, "watch": watch}[sys.argv[1]](sys.argv[2])
