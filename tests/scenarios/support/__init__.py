"""What scenario tests and the demo are written with. The fixtures are in conftest.py."""
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
