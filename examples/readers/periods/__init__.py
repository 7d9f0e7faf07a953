"""Tells which names are those of periods, as `2001-08`, `JAN96` or `d_1`, and when they are."""
