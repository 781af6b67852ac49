#!/usr/bin/env python3
"""Write fortran/integrals/stored_rules.f90 from the package's own rules.

tests/fortran/test_integrals.f90 checks that they have the bits of those that the library makes.
"""

import math
from pathlib import Path

import pyprolate

TARGET = Path(__file__).parents[1] / "fortran/integrals/stored_rules.f90"
# The orders in rule_pairs.f90 that hold 0, 55 and 110 periods, with their Lobatto rules' degrees.
DEGREES = {0: 27, 18: 60, 24: 78}
DENSER, MORE_DEGREE = 1.05, 4
A_LINE = 3

HEAD = """\
!> The rules with which a search in double starts, which would take longer to make than to use.
!>
!> scripts/make_stored_rules.py writes this file. A rule is its nodes from 0 up, then their weights.
module prolate_stored_rules
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none
   private
   public :: stored_rule

   integer, parameter :: dp = real64
"""
TAIL = """
contains

   !> It is not allocated if there is none of that order.
   pure subroutine stored_rule(order, is_lobatto, rule)
      integer, intent(in) :: order
      logical, intent(in) :: is_lobatto
      real(real64), allocatable, intent(out) :: rule(:)

{choices}   end subroutine stored_rule

end module prolate_stored_rules
"""


def declaration(name: str, periods: float, degree: int, endpoints: bool) -> str:
    rule = pyprolate.rule_for(math.pi * periods, degree=degree, endpoints=endpoints)
    upper = rule.nodes >= 0
    numbers = [f"{float(x)!r}_dp" for x in (*rule.nodes[upper], *rule.weights[upper])]
    lines = (", ".join(numbers[i : i + A_LINE]) for i in range(0, len(numbers), A_LINE))
    return f"   real(dp), parameter :: {name}(*) = [ &\n      " + ", &\n      ".join(lines) + "]\n"


def main() -> None:
    text, choices = HEAD, ""
    for order, degree in DEGREES.items():
        periods = 16 * (2 ** (order / 8) - 1)
        text += declaration(f"lobatto_{order}", periods, degree, True)
        text += declaration(f"gauss_{order}", DENSER * periods, degree + MORE_DEGREE, False)
        for name, condition in ("lobatto", "is_lobatto"), ("gauss", ".not. is_lobatto"):
            choices += f"      if (order == {order} .and. {condition}) rule = {name}_{order}\n"
    TARGET.write_text(text + TAIL.format(choices=choices))


if __name__ == "__main__":
    main()
