"""`python -m fairbench`."""

from fairbench.cli import main

main()
