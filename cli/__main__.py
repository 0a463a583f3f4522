"""`python -m backlit.cli`."""

from .app import main

main()
