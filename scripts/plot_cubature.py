"""Draw the picture in docs/cubature.md: plot_cubature.py FILE"""

import sys

import numpy as np
from matplotlib.figure import Figure

import pyprolate

BANDLIMIT = 30


def draw(path: str) -> None:
    """Write the nodes of a box and a disk beside the far field that the disk's rule computes."""
    figure = Figure(figsize=(9.6, 3.2), layout="constrained")
    *panels, field = figure.subplots(1, 3)
    box = pyprolate.box_rule(BANDLIMIT, [(-1, 1), (-1, 1)], eps=1e-8)
    disk = pyprolate.disk_rule(BANDLIMIT, eps=1e-8)
    for panel, rule in zip(panels, (box, disk), strict=True):
        panel.scatter(*rule.nodes, s=1200 * rule.weights, linewidths=0)
        panel.set(title=f"{rule.region}_rule: {rule.n} nodes", aspect="equal")
        panel.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1])

    (x, y), w = disk
    k = np.linspace(-17, 17, 201)
    pupil = w * np.exp(5j * x * y) / np.pi
    amplitude = (np.exp(1j * np.outer(k, y)) * pupil) @ np.exp(1j * np.outer(x, k))
    field.imshow(abs(amplitude), extent=(-17, 17, -17, 17), origin="lower", cmap="magma")
    field.set(title="An astigmatic pupil's far field", xlabel="$k_x$", ylabel="$k_y$")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    draw(sys.argv[1])
