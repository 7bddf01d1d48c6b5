"""The parts of `build_windows.py` and `check_windows.py`."""
