"""Feeding the readers damaged input. Each must give a normal result or raise a `KatrError`.

pytest runs a short seeded search. For a long one, guided by coverage, install atheris and run
`python -m tests.fuzz theory|chart|katrc -max_total_time=300`.
"""
