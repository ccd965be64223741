"""The workbench is the page of `katr serve`: an editor with a theory's paradigms beside it.

The page is in static/. Its requests pass the checks of server.py and come to routes.py, which looks
up what they name in state.py. The work itself is a *job*: a function that takes a theory or a text,
runs in another process (workers.py), and returns data for the page. The other files hold the jobs.
"""
