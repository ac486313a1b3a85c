from tests.matching.conftest import library, sudocad

__all__ = ["library", "sudocad"]
