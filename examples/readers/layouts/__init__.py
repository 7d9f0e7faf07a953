"""Turns a table into cells of demand, with a row for each part and a column for each period.

A layout is a module with two functions of a `Sheet`: `fits` and `read`. `choice.py` lists them.
"""
