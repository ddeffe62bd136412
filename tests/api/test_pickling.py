import pickle
import pickletools
from pkgutil import resolve_name

import numpy as np
import pytest
from reference import output_of, start_python

from hypufunc._api.ufuncs import UFUNCS

OLD_EXPANSIONS = ["buhring", "conformal", "maclaurin", "pfaff", "inverse_z", "inverse_one_minus_z", "one_minus_z"]
OLD_EXPANSIONS += ["one_minus_inverse_z", "one_point", "two_point", "three_point", "multi_point"]
#: Where release 0.1 kept them.
OLD_PATHS = {
    **{f"_functions {name}": name for name in ("hyp2f1", "log_hyp2f1", "log_hyp2f1_gradient")},
    **{f"_functions hyp2f1_{kind}": f"hyp2f1_{kind}" for kind in ("derivative", "gradient", "regularized")},
    **{f"_ufuncs {name}": f"expansions.{name}.ufunc" for name in OLD_EXPANSIONS},
    "_method Method": "Method",
    "_evaluation evaluate": "evaluate",
    "_precompile precompile": "precompile",
}


def old_pickle(path):
    return "chypufunc.{}\n{}\n.".format(*path.split()).encode()


@pytest.mark.parametrize("path", OLD_PATHS)
def test_an_old_pickle_opens_and_a_new_one_names_no_private_module(path):
    thing = resolve_name(f"hypufunc:{OLD_PATHS[path]}")
    assert pickle.loads(old_pickle(path)) is pickle.loads(new := pickle.dumps(thing)) is thing
    assert [text for _, text, _ in pickletools.genops(new) if "._" in str(text)] == []


def test_an_old_pickle_imports_the_package():
    program = f"import pickle; print(pickle.loads({old_pickle('_functions hyp2f1')})(-1, 1, 1, 0.5))"
    assert output_of(start_python(program)) == "0.5\n"


def test_every_ufunc_can_be_sent_to_a_worker():
    assert [name for name, ufunc in UFUNCS.items() if pickle.loads(pickle.dumps(ufunc)) is not ufunc] == []


def test_numpys_own_ufuncs_pickle_as_before():
    assert b"hypufunc" not in pickle.dumps(np.hypot)
    assert pickle.loads(pickle.dumps(np.hypot)) is np.hypot
