"""A middlebox for a Mininet host: it sends each IPv4 frame back, but for those that hold a word.

Usage: middlebox.py INTERFACE WORD
"""

import socket
import sys

ETH_P_IP = 0x0800


def main(interface: str, word: str) -> None:
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as wire:
        wire.bind((interface, ETH_P_IP))
        while True:
            frame = wire.recv(65536)
            if word.encode() not in frame:
                wire.send(frame)


if __name__ == "__main__":
    main(*sys.argv[1:])
