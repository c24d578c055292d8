import inspect
import re

import pytest

import geofire

FUNCTIONS = [name for name in geofire.__all__ if name.islower()]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_documents_its_parameters_result_and_errors(name):
    function = getattr(geofire, name)
    _, *parts = re.split(r"^(\w+)\n-+\n", inspect.getdoc(function), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    headings = re.findall(r"^\*?(\S.*) : ", sections["Parameters"], flags=re.MULTILINE)
    assert sorted(", ".join(headings).split(", ")) == sorted(inspect.signature(function).parameters)
    assert sections["Returns"].strip()
    assert sections["Raises"].startswith("GeofireError\n")
