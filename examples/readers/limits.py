"""The most that the scripts read. A small file can unpack to more than any machine holds."""

MOST_BYTES = 2 * 10**9  # of a table, or of one FASTA record, once unpacked
MOST_CELLS = 200 * 10**6  # the sales of the M5 competition have 59 million


def check_size(*, size: int = 0, cells: int = 0) -> None:
    """Raises an error if a table has too many bytes or cells."""
    if size > MOST_BYTES:
        raise ValueError(f"it holds more than the limit of {MOST_BYTES:,} bytes: split it")
    if cells > MOST_CELLS:
        raise ValueError(f"it has more than the limit of {MOST_CELLS:,} cells: split it")
