"""Draw the picture in docs/transforms.md: plot_transforms.py FILE"""

import sys
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import pyprolate

AIR, WATER = 2 * np.pi, 2 * np.pi * np.sqrt(80)


def spectrum(k: Any) -> Any:
    """Return the integrand of a dipole on the surface of water, less its Bessel function."""
    return 2j * k / (np.sqrt(AIR**2 - k * k + 0j) + np.sqrt(WATER**2 - k * k + 0j))


def draw(path: str) -> None:
    """Write the field at 500 distances, its error and the estimate of that."""
    r = np.geomspace(1, 3000, 500)
    field, estimate = result = pyprolate.transform(spectrum, 0, np.inf, "bessel", r)
    in_air, in_water = ((1j * k * r - 1) * np.exp(1j * k * r) / r**3 for k in (AIR, WATER))
    error = abs(field - 2 * (in_air - in_water) / (WATER**2 - AIR**2))

    figure = Figure(figsize=(9.6, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    k = np.linspace(0, 100, 2000)
    left.plot(k, spectrum(k).real, label="real")
    left.plot(k, spectrum(k).imag, label="imaginary")
    left.set(title=f"f, sampled {result.evaluations:,} times in all", xlabel="k")
    right.loglog(r, abs(field), label="|field|")
    right.loglog(r, estimate, label="estimated error")
    right.loglog(r, error, ".", markersize=2, label="true error")
    right.set(title="Its transform with $J_0$", xlabel="distance in wavelengths")
    left.legend()
    right.legend()
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    draw(sys.argv[1])
