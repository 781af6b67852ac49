"""Where numpy-quaddtype is not installed."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

import pyprolate
from subprocesses import run_python

WITHOUT_IT = """
import pickle, sys
assert "numpy_quaddtype" not in sys.modules
sys.modules["numpy_quaddtype"] = None
rule = pickle.loads(pickle.dumps(pyprolate.rule_for("3")))
assert abs(rule.integrate(np.cos) - 2 * np.sin(1)) < 2e-15
assert abs(pyprolate.plan(30).to_dask(chunks=9)[1].sum().compute() - 2) < 2e-15
assert abs(pyprolate.pswf(0, 2, norm="dlmf")(0.5) + 0.125) < 1e-15
try:
    print(pyprolate.quadrature(3, precision="quad").nodes.dtype.type is np.longdouble)
except ImportError as error:
    print(error)
"""


def test_double_works_and_quad_works_or_says_what_to_install():
    is_binary128 = np.finfo(np.longdouble).nmant == 112
    assert ("True" if is_binary128 else "pip install numpy-quaddtype") in run_python(WITHOUT_IT)


@pytest.mark.parametrize("fraction_bits", [52, 63, 105, 112])
def test_longdouble_serves_only_if_it_is_binary128(fraction_bits, monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy_quaddtype", None)
    monkeypatch.setattr(np, "finfo", lambda _: SimpleNamespace(nmant=fraction_bits))
    uncached = pyprolate.quad_dtype.__wrapped__
    if fraction_bits == 112:
        assert uncached() == np.longdouble
    else:
        with pytest.raises(ImportError, match="pip install numpy-quaddtype"):
            uncached()
