"""A fingerprint of the C source. setup.py compiles it in, and importing compares it."""

import hashlib
from pathlib import Path


def digest_of(folder: Path) -> str:
    """Return a hash of the C files below `folder`, or "" if there are none.

    It does not depend on their line endings.
    """
    files = sorted(folder.rglob("*.[ch]"), key=lambda path: path.name)
    text = b"".join(path.read_bytes().replace(b"\r", b"") for path in files)
    return f"sha{hashlib.sha256(text).hexdigest()[:16]}" if files else ""
