"""The CURVE key that the environment gives, as "netengine keygen" wrote it."""

import os
import re
from pathlib import Path
from typing import NamedTuple, Optional

from .framework import StartError

_Z85_KEY = r"[0-9a-zA-Z.\-:+=^!/*?&<>()\[\]{}@%$#]{40}"


class ClientKey(NamedTuple):
    public: bytes
    secret: bytes
    engine: bytes


def from_environment() -> Optional[ClientKey]:
    if os.environ.get("NETENGINE_KEY"):
        return _parse("NETENGINE_KEY", os.environ["NETENGINE_KEY"])
    file = os.environ.get("NETENGINE_KEY_FILE")
    if not file:
        return None
    try:
        return _parse(file, Path(file).read_text(errors="replace"))
    except OSError as error:
        raise StartError(f"cannot read NETENGINE_KEY_FILE {file}: {error.strerror}") from error


def _parse(source: str, text: str) -> ClientKey:
    def key(name: str) -> bytes:
        found = re.search(rf"^\s*{name}\s*=\s*({_Z85_KEY})\s*$", text, re.MULTILINE)
        if not found:
            raise StartError(f"{source} has no line '{name} = ' with 40 characters of Z85")
        return found.group(1).encode()

    return ClientKey(*map(key, ClientKey._fields))
