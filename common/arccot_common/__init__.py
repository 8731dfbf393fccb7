"""What the three programs share. The whole package is private: see docs/python.md."""

__version__ = "1.3.0"
