"""The ownership of what Fortran has allocated."""

from . import _native
from ._errors import check
from ._precision import Array, Precision


class Handle:
    """Owns one object in Fortran, which is only read and so may be shared by threads.

    `kind` is its name in the C interface. An address of 0, from a call that failed, owns nothing.
    """

    address = 0

    def __init__(self, precision: Precision, kind: str, address: int) -> None:
        self.precision, self.kind, self.address = precision, kind, address

    def __del__(self) -> None:
        if self.address:
            getattr(self.precision.native, f"free_{self.kind}")(self.address)

    def read(self, *names: str) -> Array:
        """Return properties, named as in the C interface."""
        precision, numbers = self.precision, self.precision.empty(len(names))
        read_one = getattr(precision.native, f"{self.kind}_property")
        for i, name in enumerate(names):
            code = getattr(_native, f"{self.kind}_{name}".upper())
            check(read_one(self.address, code, precision.raw(numbers[i : i + 1])))
        return numbers
