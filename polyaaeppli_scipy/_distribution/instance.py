"""How an instance is built, kept consistent and pickled."""

from types import MethodType
from typing import Any

import numpy as np

from .. import _pickling
from . import customised, scipy_private
from .overrides import WATCHED, TracksOverrides
from .shortcuts import Shortcuts


# The stubs give SciPy's methods any shapes, as ``*args``. Ours name theirs, to check users' calls.
class Instance(Shortcuts, TracksOverrides):  # type: ignore[misc]
    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        if name in WATCHED or name == "name":  # SciPy's constructor sets the name last
            scipy_private.bind_helpers(self, MethodType(customised.raw_moment, self))

    # SciPy's own state holds internals that differ between its versions. A fresh instance
    # rebuilds those, so a pickle keeps only what the user chose.

    def __getstate__(self) -> dict[str, Any]:
        rebuilt = scipy_private.ATTRIBUTES | {"_overridden"}
        options = scipy_private.options_of(self)
        if options["seed"] is np.random:  # the same as None, and a module does not pickle
            options["seed"] = None
        attributes = {name: value for name, value in vars(self).items() if name not in rebuilt}
        # The generator is kept apart from the seed, from which each frozen form starts afresh.
        attributes["random_state"] = self.random_state
        return _pickling.stamp(options=options, attributes=attributes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _pickling.check(state)
        TracksOverrides.__init__(self, **state["options"])
        for name, value in state["attributes"].items():
            setattr(self, name, value)
