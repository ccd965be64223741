from hypothesis import settings

# No test asserts a speed, and Hypothesis would by default.
settings.register_profile("untimed", settings(), deadline=None)
settings.load_profile("untimed")
