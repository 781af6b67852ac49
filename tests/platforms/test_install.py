"""Building and installing. The trials marked slow each compile the whole tree afresh."""

import importlib.metadata
import importlib.resources
import os
import re
import shlex
import shutil
import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement

import pyprolate
from building import ROOT, attempt, check_examples_in_package, run

TRY_INSTALLED = ROOT / "tests/try_installed.py"


def test_one_version_number():
    assert importlib.metadata.version("pyprolate") == pyprolate.__version__


def test_ships_its_type_marker():
    assert (importlib.resources.files("pyprolate") / "py.typed").is_file()


def test_ships_the_licences_of_what_wheels_bundle():
    folder = importlib.resources.files("pyprolate") / "bundled_licenses"
    named = set(re.findall(r"\S+\.txt", (folder / "README.txt").read_text()))
    assert named | {"README.txt"} == {file.name for file in folder.iterdir()}


@pytest.mark.parametrize(
    ("system", "machine", "kernel", "has_wheel"),
    [
        ("linux", "x86_64", "#1 SMP", True),
        ("linux", "aarch64", "#1 SMP", False),
        ("linux", "ppc64le", "#1 SMP", False),
        ("win32", "AMD64", "10.0.22631", True),
        ("win32", "ARM64", "10.0.22631", False),
        ("darwin", "arm64", "Darwin Kernel Version 23.6.0", True),
        ("darwin", "arm64", "Darwin Kernel Version 22.6.0", False),
    ],
)
def test_quad_dtype_is_required_only_where_it_has_a_wheel(system, machine, kernel, has_wheel):
    facts = {"sys_platform": system, "platform_machine": machine, "platform_version": kernel}
    required = {
        each.name
        for each in map(Requirement, importlib.metadata.requires("pyprolate"))
        if not each.marker or each.marker.evaluate(facts | {"extra": ""})
    }
    assert ("numpy-quaddtype" in required) == has_wheel


def test_the_check_of_each_wheel_passes_here(tmp_path):
    run(sys.executable, TRY_INSTALLED, cwd=tmp_path)


def test_import_from_the_clone():
    run(sys.executable, "-c", "import pyprolate; pyprolate.quadrature(10)", cwd=ROOT)


@pytest.mark.slow
class TestEachWayToInstall:
    @pytest.fixture
    def clone(self, tmp_path):
        """What has been committed, and nothing else."""
        run("git", "clone", "--quiet", ROOT, tmp_path / "a clone")
        return tmp_path / "a clone"

    @pytest.fixture
    def install(self, tmp_path):
        """Install into a new environment, try it as a user would, and return its package folder."""
        venv = tmp_path / "venv"
        run(sys.executable, "-m", "venv", venv)

        def install(*arguments, **environment):
            run(venv / "bin/pip", "install", "--no-cache-dir", *arguments, **environment)
            run(venv / "bin/python", TRY_INSTALLED, cwd=tmp_path)
            check_examples_in_package(venv / "bin/python", tmp_path)
            (package,) = venv.glob("lib/*/site-packages/pyprolate")
            assert (package / "py.typed").exists()
            return package

        return install

    def test_clone_without_openmp(self, clone, install, tmp_path):
        package = install(clone, "--config-settings=setup-args=-Dopenmp=disabled")
        for binary in (package / "prolquad", package / "libpyprolate.so"):
            assert b"libgomp" not in binary.read_bytes()
        run(tmp_path / "venv/bin/python", "-c", TRY_INSTALLED.read_text(), cwd=clone)

    def test_editable_with_the_oldest_dependencies(self, clone, tmp_path):
        pip = [tmp_path / "venv/bin/pip", "install"]
        run(sys.executable, "-m", "venv", tmp_path / "venv")
        refusal = attempt(*pip, "-e", clone)
        assert refusal.returncode == 1
        tools, editable = map(shlex.split, re.findall(r"^ +pip install (.*)", refusal.stdout, re.M))

        settings = tomllib.loads((clone / "pyproject.toml").read_text())
        floors = settings["build-system"]["requires"] + settings["project"]["dependencies"]
        run(*pip, *tools, *(floor.replace(">=", "==") for floor in floors))
        path = f"{tmp_path / 'venv/bin'}:{os.environ['PATH']}"
        run(*pip, *editable, cwd=clone, PATH=path)
        python = tmp_path / "venv/bin/python"
        run(python, TRY_INSTALLED, cwd=tmp_path, PATH=path)
        check_examples_in_package(python, tmp_path)
        with (clone / "pyprolate/__init__.py").open("a") as source:
            source.write("edited = True\n")
        run(python, "-c", "from pyprolate import edited", cwd=tmp_path, PATH=path)

    def test_git_url(self, clone, install):
        install(f"git+{clone.as_uri()}")

    def test_sdist(self, clone, install, tmp_path):
        run(sys.executable, "-c", "import mesonpy; mesonpy.build_sdist('..')", cwd=clone)
        shutil.rmtree(clone)
        install(*tmp_path.glob("pyprolate-*.tar.gz"))

    @pytest.mark.skipif(sys.platform != "linux", reason="auditwheel is for Linux")
    def test_self_contained_wheel(self, clone, install, tmp_path):
        run(clone / "scripts/build-wheel", tmp_path)
        shutil.rmtree(clone)
        (wheel,) = tmp_path.glob("*manylinux*.whl")
        assert "pyprolate/_native.py" not in zipfile.ZipFile(wheel).namelist()
        package = install(wheel, PATH="")
        for binary in (package / "prolquad", *package.glob("*.so")):
            runtime = re.findall(r"lib(?:gfortran|gomp|quadmath).* => (.*)", run("ldd", binary))
            assert runtime
            assert all("pyprolate.libs" in library for library in runtime)
        notice = (package / "bundled_licenses/README.txt").read_text()
        for library in package.with_name("pyprolate.libs").iterdir():
            assert library.name.split("-")[0] in notice

    def test_run_never_uses_a_stale_build(self, clone):
        assert re.search(r"^E = ", run(clone / "scripts/run"), re.MULTILINE)
        assert "building" not in run(clone / "scripts/run")
        # A constant that other folders compile into their own code.
        options = clone / "fortran/core/options.f90"
        options.write_text(options.read_text().replace('"lagrange"', '"LAGRANGE"'))
        assert "# weights = LAGRANGE" in run(clone / "scripts/run")
        moved = clone.rename(clone.with_name("moved"))
        assert "# n = 3\n" in run(moved / "scripts/run", "--c=1", "--n=3")
