"""Slepian's discrete prolate spheroidal sequences."""

from typing import Any, Literal

import numpy as np

from .._arguments import Number, real, whole
from .._errors import check, shown
from .._native import TAPER_APPROXIMATE, TAPER_SUBSAMPLE, TAPER_UNIT
from .._precision import PrecisionName, precision_named

_NORMS = {2: TAPER_UNIT, "approximate": TAPER_APPROXIMATE, "subsample": TAPER_SUBSAMPLE}


def _norm_code(norm: Any) -> int:
    try:
        return int(_NORMS[norm])
    except (KeyError, TypeError):
        raise ValueError(
            f"norm must be 2, 'approximate' or 'subsample'; got norm={shown(norm)}"
        ) from None


def dpss(
    M: Number,
    NW: Number,
    Kmax: Number | None = None,
    sym: bool = True,
    norm: Literal[2, "approximate", "subsample"] | None = None,
    return_ratios: bool = False,
    *,
    precision: PrecisionName = "double",
    xp: Any = None,
    device: Any = None,
) -> Any:
    """Return the sequences of M samples whose spectra are most concentrated within NW/M of 0.

    It takes the place of `scipy.signal.windows.dpss`, with the same arguments, shapes, signs and
    norms. In double, each sample is within 4e-15 of its taper's largest, whatever M is.

    Far beyond 2 NW, an even taper's sum is below SciPy's rounding, so SciPy's sign there is chance.
    In an odd taper, the first sample whose square is above both 1/M and 1e-7 is positive. Where
    there is none, as in ``dpss(2, 0.3, 2)`` or for tens of millions of samples, SciPy fails; here
    the first lobe is positive. As NW nears M/2, the last taper's squares all round to 1/M, and
    rounding picks its sign.

    Parameters
    ----------
    M : int
        The number of samples. As in SciPy, 0 and 1 give ``ones(M)``, whatever NW and Kmax are.
    NW : real
        The half bandwidth in cycles over the M samples, above 0 and below M/2. About 2 NW tapers
        are well concentrated.
    Kmax : int, optional
        The number of tapers, from 1 to M. By default there is one, without the leading axis.
    sym : bool
        If false, the tapers are periodic: those of M + 1 samples, without the last.
    norm : {2, "approximate", "subsample"}, optional
        With 2, the default if Kmax is given, each taper has unit energy. Otherwise the largest
        sample of all is 1. For an even length, whose peak lies between two samples, "approximate"
        then multiplies by ``M**2/(M**2 + NW)``, and "subsample" interpolates taper 0 to find it.
    return_ratios : bool
        Whether to return the ratios too.
    precision : {"double", "quad"}
        Quad results have the dtype `quad_dtype()`.
    xp, device : optional
        An array namespace, and one of its devices, to which the results are copied.

    Returns
    -------
    tapers : numpy.ndarray
        Of shape (Kmax, M), or (M,). Even tapers have a positive sum. In odd ones, the first sample
        whose square is above the mean is positive.
    ratios : numpy.ndarray or scalar
        If asked for: the share of each taper's energy within the band. It lies in [0, 1], and its
        error, at most 4e-15 in double, is absolute.

    Examples
    --------
    >>> tapers, ratios = pyprolate.dpss(512, 2.5, 5, return_ratios=True)
    >>> tapers.shape, ratios.round(4)
    ((5, 512), array([1.    , 0.9998, 0.9962, 0.9521, 0.7139]))
    """
    kind = precision_named(precision)
    code = _norm_code(("approximate" if Kmax is None else 2) if norm is None else norm)
    length, count = whole(M, "M"), 1 if Kmax is None else whole(Kmax, "Kmax")
    bandwidth = kind.passed(real(NW, "NW", kind))
    check(kind.native.check_dpss(length, bandwidth, count), M=M, NW=NW, Kmax=Kmax)
    if length < 2:
        count = 1
    tapers = kind.room((length,) if Kmax is None or length < 2 else (count, length))
    ratios = kind.empty(count if return_ratios else 0)
    status = kind.native.dpss(
        length, bandwidth, count, not sym, code, kind.raw(tapers), len(ratios), kind.raw(ratios)
    )
    check(status, M=M, NW=NW, Kmax=Kmax)
    results = (tapers, ratios[0] if Kmax is None else ratios) if return_ratios else (tapers,)
    if xp is not None or device is not None:
        results = tuple((xp or np).asarray(result, device=device) for result in results)
    return results if return_ratios else results[0]
