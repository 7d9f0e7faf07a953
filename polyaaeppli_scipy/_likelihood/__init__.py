"""Only a name: the package in which an influence from 0.2.0 looks for `design`."""
