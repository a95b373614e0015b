from pathlib import Path

import pytest

import shared_models

PACKAGE = Path(shared_models.__file__).parent
MODULES = sorted(
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in PACKAGE.rglob("*.py")
)


@pytest.mark.parametrize("module", MODULES)
def test_every_module_imports(micropython, module):
    assert micropython(f"import {module}; print({module}.__name__)").strip() == module


def test_settings_and_verdict(micropython):
    printed = micropython("""
from shared_models.fields import Quantity, Settings
from shared_models.units import TEMPERATURE
from shared_models.verdict import Limit, judge
limit_c = Settings({"limit": "158 °F"}, [Quantity("limit", "", TEMPERATURE, (0, 100))])["limit"]
print(round(limit_c, 6), judge(70.5, 72.0, Limit(limit_c, True))[0])
""")
    assert printed.split() == ["70.0", "pass"]
