"""What c/loops/module.c exports, for type checkers."""

from .signature import Kernel

variants: dict[str, dict[str, Kernel]]
source_digest: str
