"""meson-python, except that an editable install which could never be imported is refused."""

import sys

import mesonpy

build_sdist = mesonpy.build_sdist
build_wheel = mesonpy.build_wheel
build_editable = mesonpy.build_editable
get_requires_for_build_sdist = mesonpy.get_requires_for_build_sdist
get_requires_for_build_wheel = mesonpy.get_requires_for_build_wheel


def get_requires_for_build_editable(config_settings: object = None) -> list[str]:
    """Refuse: an installer asks this only to fill a build environment that it will delete."""
    sys.exit(
        "An editable pyprolate rebuilds on import, so its build tools must stay. In the clone:\n"
        "  pip install meson-python meson ninja numpy\n"
        "  pip install --no-build-isolation -e ."
    )
