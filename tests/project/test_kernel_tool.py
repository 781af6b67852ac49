"""The tool that writes a kernel's stand-in reads any layout, and says where it cannot go on."""

import re
import sys

import pytest

from building import ROOT, attempt

KERNEL = """\
module prolate_toy_dp
   use prolate_lanes, only: lanes
   implicit none
   private
   public :: twice
contains
   pure subroutine twice(x, y)
      type(guarded), intent(in) :: x(lanes)
      type(guarded), intent(out) :: y(lanes)

      y = x + x
   end subroutine twice
end module prolate_toy_dp
"""


def stand_in(source, folder):
    (folder / "toy.f90").write_text(source)
    tool = [sys.executable, "-B", ROOT / "fortran/tools/kernels.py"]
    done = attempt(*tool, "choose", "qp", "baseline,avx2", ".", "toy.f90", cwd=folder)
    return done.stdout if done.returncode else (folder / "toy_qp.f90").read_text()


@pytest.mark.parametrize(
    ("old", "new"),
    [("(?m)^ +", ""), ("(?m)^", "\t "), (", ", ", &  ! why\n\n   ! more\n  & "), ("pure", "PURE")],
)
def test_layout_does_not_matter(old, new, tmp_path):
    expected = stand_in(KERNEL, tmp_path)
    assert "call twice_avx2(x, y)" in expected
    assert stand_in(re.sub(old, new, KERNEL), tmp_path) == expected


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("module prolate_toy_dp\n   use", "\nuse", 2),
        ("   private\n", "   integer, parameter, public :: k = 1\n", 4),
        ("   private\n", "   public\n", 4),
        ("pure subroutine", "pure function", 5),
        (", intent(out)", "", 9),
    ],
)
def test_what_it_cannot_read_is_named_by_file_and_line(old, new, line, tmp_path):
    assert stand_in(KERNEL.replace(old, new), tmp_path).startswith(f"toy.f90:{line}: ")
