"""What the user calls and holds."""

from fuzzydata._moved import forwarding

# This was the module of `cluster`, under which pickles name that function.
__getattr__ = forwarding(__name__)
