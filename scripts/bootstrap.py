#!/usr/bin/env python3
"""Bring .venv up to date with this clone: the compiler, the dependencies and the build.

Each step records what it was done for, and is skipped while that has not changed.
All output goes to standard error.
"""

import argparse
import hashlib
import importlib.util
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (any python3 may start this script)
    sys.exit("pyprolate needs Python 3.11 or later. To name one: PYTHON=python3.11 scripts/run")
if sys.platform == "win32":
    sys.exit("On Windows, put MinGW-w64's gcc and gfortran on the PATH and run: pip install .")

import fcntl
import tomllib

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
BUILD = ROOT / "build"
PYTHON = str(VENV / "bin" / "python")
INSTALL = ["install", "--disable-pip-version-check"]
PIP_INSTALL = [PYTHON, "-m", "pip", *INSTALL]
SOURCES = ["meson.build", "meson.options", "pyproject.toml", "fortran", "pyprolate"]
OTHERS_TESTS = "site-packages/.*/tests/"
KERNELS = ["baseline", "avx2", "avx512"]
# The extras whose work covers other processors too.
FOR_EVERY_PROCESSOR = {"test", "wheel"}

# For each package manager: how it installs, and its packages for what can be missing.
MANAGERS = {
    "apt-get": (
        ["install", "-y", "--no-install-recommends"],
        {"gfortran": "gfortran", "Python.h": "python3-dev", "ensurepip": "python3-venv"},
    ),
    "dnf": (["install", "-y"], {"gfortran": "gcc-gfortran", "Python.h": "python3-devel"}),
    "zypper": (["install", "-y"], {"gfortran": "gcc-fortran", "Python.h": "python3-devel"}),
    "pacman": (["-S", "--noconfirm"], {"gfortran": "gcc-fortran"}),
    "apk": (["add"], {"gfortran": "gfortran", "Python.h": "python3-dev"}),
    "brew": (["install"], {"gfortran": "gcc"}),
}
# The programs that scripts/cross/aarch64.ini needs, and Debian's packages for them.
AARCH64_TOOLS = {
    "aarch64-linux-gnu-gfortran": "gfortran-aarch64-linux-gnu",
    "qemu-aarch64": "qemu-user",
}


def say(message: str) -> None:
    print(f"pyprolate: {message}", file=sys.stderr, flush=True)


def succeeds(command: list[str]) -> bool:
    """Run a command, showing its output only if it fails."""
    path = f"{VENV / 'bin'}{os.pathsep}{os.environ.get('PATH', os.defpath)}"
    result = subprocess.run(
        command,
        cwd=ROOT,
        env=os.environ | {"PATH": path, "DEBIAN_FRONTEND": "noninteractive"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    if result.returncode:
        sys.stderr.write(result.stdout.decode(errors="replace"))
    return result.returncode == 0


def run(command: list[str]) -> None:
    if not succeeds(command):
        sys.exit(f"pyprolate: this failed: {shlex.join(command)}")


def compiler() -> list[str]:
    return shlex.split(os.environ.get("FC") or "gfortran")


def missing_tools() -> list[str]:
    found = {
        "gfortran": shutil.which(compiler()[0]),
        "Python.h": Path(sysconfig.get_path("include"), "Python.h").exists(),
        "ensurepip": importlib.util.find_spec("ensurepip"),
    }
    return [tool for tool in found if not found[tool]]


def try_to_install(manager: str, packages: list[str], reason: str) -> str:
    """Run the system's package manager, and return the command as a user would type it."""
    prefix = [manager] if os.geteuid() == 0 or manager == "brew" else ["sudo", manager]
    install = [*prefix, *MANAGERS[manager][0], *packages]
    update = [*prefix, "update"] if manager == "apt-get" else None
    typed = " && ".join(shlex.join(command) for command in (update, install) if command)
    if shutil.which(prefix[0]):
        say(f"{reason}, so running: {typed}")
        if update:
            succeeds(update)  # one unreachable source need not stop the install
        succeeds(install)
    return typed


def install_tools() -> None:
    """Get what pip cannot supply from the system's package manager."""
    missing = missing_tools()
    if not missing:
        return
    if "gfortran" in missing and os.environ.get("FC"):
        sys.exit(f"pyprolate: the compiler FC={os.environ['FC']} was not found")
    lack = " and ".join(missing)
    manager = next(filter(shutil.which, MANAGERS), None)
    if manager is None or not all(tool in MANAGERS[manager][1] for tool in missing):
        sys.exit(f"pyprolate: the build needs {lack}; install that and run this again")

    packages = [MANAGERS[manager][1][tool] for tool in missing]
    typed = try_to_install(manager, packages, f"the build needs {lack}")
    if missing_tools():
        sys.exit(f"pyprolate: could not install {lack}. Type this, then try again:\n  {typed}")


def is_aarch64() -> bool:
    return platform.machine() in ("aarch64", "arm64")


def why_no_aarch64() -> str:
    """Return what stands in the way of emulating aarch64, or nothing."""
    if is_aarch64():
        return "this machine is one, and runs every other test natively"
    missing = " or ".join(tool for tool in AARCH64_TOOLS if not shutil.which(tool))
    return missing and f"there is no {missing}; scripts/cross/aarch64.ini says how to get them"


def install_aarch64_tools() -> None:
    """Get the cross compiler and the emulator. Without them, only their tests are left out."""
    if why_no_aarch64() and not is_aarch64() and shutil.which("apt-get"):
        # The cross compiler conflicts with gcc-multilib, which apt would otherwise take away.
        packages = ["--no-remove", *AARCH64_TOOLS.values()]
        try_to_install("apt-get", packages, "the tests for aarch64 need a compiler and qemu")
    if why_no_aarch64():
        say(f"WARNING: aarch64 will not be emulated: {why_no_aarch64()}")


def recorded(step: str) -> str:
    stamp = VENV / f"{step}.stamp"
    return stamp.read_text() if stamp.exists() else ""


def record(step: str, state: str) -> None:
    (VENV / f"{step}.stamp").write_text(state)


def pip_wheel() -> Path | None:
    """Return the pip that venv would install. It is quicker to install along with the rest."""
    import ensurepip  # late, since install_tools may have had to get it

    folders = [
        sysconfig.get_config_var("WHEEL_PKG_DIR"),
        Path(ensurepip.__file__).with_name("_bundled"),
    ]
    return next((wheel for at in folders if at for wheel in Path(at).glob("pip-*.whl")), None)


def make_environment() -> None:
    """Start afresh if the clone has moved, or Python, the compiler or the options have changed."""
    version = subprocess.run([*compiler(), "--version"], capture_output=True, text=True).stdout
    flags = [os.environ.get(name, "") for name in ("CFLAGS", "FFLAGS", "LDFLAGS")]
    # meson refuses a new option in a folder that it has set up before.
    options = (ROOT / "meson.options").read_text()
    state = "\n".join([str(ROOT), sys.base_prefix, sys.version, version, *flags, options])
    if recorded("environment") == state:
        return
    say("making the virtual environment .venv")
    for build in ("package", "checked", "aarch64"):
        shutil.rmtree(BUILD / build, ignore_errors=True)
    # Not --clear: the folder may hold packages that its owner put there.
    for stale in [*VENV.glob("*.stamp"), *VENV.glob("bin/python*")]:
        stale.unlink()
    if VENV.exists():
        record("inherited", "Its commands may name an interpreter that is gone.")
    later = ["--without-pip"] if pip_wheel() and not VENV.exists() else []
    run([str(getattr(sys, "_base_executable", sys.executable)), "-m", "venv", *later, str(VENV)])
    record("environment", state)


def install_requirements(requirements: list[str]) -> None:
    done = recorded("requirements").splitlines()
    wanted = [requirement for requirement in requirements if requirement not in done]
    if wanted:
        names = dict.fromkeys(requirement.split(";")[0] for requirement in wanted)
        say("installing " + ", ".join(names))
        afresh = ["--force-reinstall"] if recorded("inherited") else []
        install = PIP_INSTALL
        if not (VENV / "bin" / "pip").exists() and (wheel := pip_wheel()):
            install = [PYTHON, str(wheel / "pip"), *INSTALL, str(wheel)]
        run([*install, "--no-compile", *afresh, *requirements])
        # pip would use one processor for this, and spend half its time on the packages' own tests.
        succeeds([PYTHON, "-m", "compileall", "-qq", "-j0", "-x", OTHERS_TESTS, str(VENV / "lib")])
        record("requirements", "\n".join(done + wanted))


def source_digest() -> str:
    digest = hashlib.sha256()
    for name in SOURCES:
        for path in [ROOT / name, *sorted((ROOT / name).rglob("*"))]:
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(bytes(path) + b"\0" + path.read_bytes())
    return digest.hexdigest()


def own_kernels() -> list[str]:
    """Return the copy of the kernels that this processor runs, or all if there is no telling."""
    asked = [*compiler(), "-march=native", "-Q", "--help=target"]
    answer = subprocess.run(asked, capture_output=True, text=True, env=os.environ | {"LC_ALL": "C"})
    features = re.findall(r"-m(\S+)\s+\[enabled\]", answer.stdout)
    if "sse2" not in features:
        return KERNELS
    if "avx2" not in features or "fma" not in features:
        return ["baseline"]
    return ["avx512" if "avx512f" in features else "avx2"]


def install_package(kernels: list[str]) -> None:
    """Build in a lasting folder, so that only what has changed is compiled again."""
    kernels = sorted({*kernels, *recorded("kernels").split()})
    record("kernels", " ".join(kernels))
    options = ["-Dwarning_level=2", f"-Dkernels={','.join(kernels)}"]
    options += shlex.split(os.environ.get("PROLATE_MESON_OPTIONS", ""))
    state = "\n".join([source_digest(), *options])
    if recorded("package") == state:
        return
    say("building")
    record("package", "")
    run(
        [
            *PIP_INSTALL,
            *("--no-build-isolation", "--no-deps", "--force-reinstall"),
            f"--config-settings=build-dir={BUILD / 'package'}",
            *(f"--config-settings=setup-args={option}" for option in options),
            str(ROOT),
        ]
    )
    record("package", state)


def main() -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    extras = settings["project"]["optional-dependencies"] | settings["dependency-groups"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extras", nargs="*", help=f"also install any of: {', '.join(extras)}")
    parser.add_argument("--aarch64", action="store_true", help="and the tools to emulate aarch64")
    options = parser.parse_args()
    requirements = [*settings["build-system"]["requires"], "ninja"]
    requirements += ["patchelf"] * (sys.platform == "linux")  # for the extension's library path
    requirements += settings["project"]["dependencies"]
    for extra in options.extras:
        if extra not in extras:
            parser.error(f"no extra named {extra}; there are {', '.join(extras)}")
        requirements += extras[extra]

    BUILD.mkdir(exist_ok=True)
    with (BUILD / "bootstrap.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        install_tools()
        if options.aarch64:
            install_aarch64_tools()
        make_environment()
        install_requirements(requirements)
        install_package(KERNELS if FOR_EVERY_PROCESSOR & {*options.extras} else own_kernels())


if __name__ == "__main__":
    main()
