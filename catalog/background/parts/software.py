"""Tells whether two processes run the same program, and so give the same bytes."""

import hashlib
import platform
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

from zlib_ng.zlib_ng import ZLIBNG_RUNTIME_VERSION

_ROOT = Path(__file__).parents[3]
_PACKAGES = ("catalog", "conversions", "intensity")
_NOT_IN_RESULTS = {"__pycache__", "admin", "static", "templates", "manual"}
_LIBRARIES = ("numpy", "orjson", "zstandard")


@cache
def software_digest() -> str:
    """Of our own code and data, and of the libraries that compute, write or compress."""
    versions = [import_module(name).__version__ for name in _LIBRARIES]
    versions += [sys.version_info[:2], ZLIBNG_RUNTIME_VERSION, platform.machine()]
    digest = hashlib.sha256(repr(versions).encode())
    folders = [_ROOT / name for name in _PACKAGES]
    for folder in folders:
        for path in sorted(folder.iterdir()):
            if path.name in _NOT_IN_RESULTS or path.name.startswith("."):
                continue
            if path.is_dir():
                folders.append(path)
            else:
                digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()
