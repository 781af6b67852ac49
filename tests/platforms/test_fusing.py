"""Under gfortran 12, a product's error is exact only if the compiler has fused the product."""

import pytest

from building import ROOT, assert_all_fused


@pytest.mark.parametrize("copy", ["baseline", "avx2", "avx512"])
def test_no_multiplication_is_left_unfused(copy):
    assert_all_fused(ROOT / "build/package", copy, "objdump")
