"""Continues interrupted jobs. The package is private: it has a command and no Python API."""
