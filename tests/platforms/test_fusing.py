"""Under gfortran 12, a product's error is exact only if the compiler has fused the product."""

import re
import shutil

import pytest

from building import ROOT, run

BUILD = ROOT / "build"
UNFUSED = re.compile(r"\s(vmul[sp]d|fn?mul)\s")
FUSED = re.compile(r"\s(vfmadd\w+|fmadd|fmla)\s")


@pytest.mark.parametrize(
    ("build", "copy", "objdump"),
    [
        ("package", "avx2", "objdump"),
        ("package", "avx512", "objdump"),
        ("package", "baseline", "objdump"),
    ],
)
def test_no_multiplication_is_left_unfused(build, copy, objdump):
    folder = BUILD / build / "fortran" / "arithmetic"
    source = folder / f"kernels_{copy}_dp.f90"
    if not shutil.which(objdump) or not source.exists() or "a*b + 0" not in source.read_text():
        pytest.skip("this kernel is not built, or does not rely on the compiler to fuse")
    libraries = [f"libkernels_{copy}.a.p", *(["liboperators.a.p"] if copy == "baseline" else [])]
    objects = [path for library in libraries for path in (folder / library).glob("*.o")]
    code = run(objdump, "--disassemble", *objects)
    assert FUSED.search(code)
    assert not UNFUSED.search(code)
