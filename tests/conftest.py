from hypothesis import settings

from tests.searches import scaled

# No test asserts a speed, and Hypothesis would by default.
settings.register_profile("katr", deadline=None, derandomize=True, max_examples=scaled(25))
settings.load_profile("katr")
