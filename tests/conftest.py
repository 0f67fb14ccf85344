import os
from pathlib import Path

import pytest

# Imported before the doctests are collected, or pytest would load a second copy of the package.
import gpulib  # noqa: F401

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_configure(config):
    os.environ["GPULIB_PROGRESS"] = "0"  # Or what a test prints would depend on the kernel cache.
    config.addinivalue_line("filterwarnings", "error::gpulib.ConversionWarning")


def pytest_collection_modifyitems(items):
    """Start with the book's pages. That test takes minutes, and last it would leave a core idle."""
    items.sort(key=lambda item: not item.nodeid.startswith("tests/book/"))


@pytest.fixture(scope="session")
def shared():
    """The folder of public graphs beside the checkout."""
    if not (SHARED / "graphs").is_dir():
        pytest.skip("the public graphs are not in ../shared")
    return SHARED
