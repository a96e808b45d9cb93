"""A pyzmq DEALER with CURVE. It sends each line of its input, and prints what it receives, in hex."""

import os
import sys

import zmq

address, identity, *keys = sys.argv[1:]
socket = zmq.Context().socket(zmq.DEALER)
socket.identity, socket.linger = identity.encode(), 0
socket.curve_publickey, socket.curve_secretkey, socket.curve_serverkey = (key.encode() for key in keys)
socket.connect(address)
poller = zmq.Poller()
poller.register(socket, zmq.POLLIN)
poller.register(0, zmq.POLLIN)
lines = os.fdopen(0, "rb", buffering=0)
while True:
    if socket in dict(poller.poll()):
        print(socket.recv().hex(), flush=True)
    elif line := lines.readline():
        socket.send(bytes.fromhex(line.decode()))
    else:
        break
