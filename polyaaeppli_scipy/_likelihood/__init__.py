"""What fits and regression share: checks of counts, derivatives, and the searches."""


def boundary_note(name: str = "p") -> str:
    return f"The data are not overdispersed: {name} = 0, on the boundary, a Poisson fit."
