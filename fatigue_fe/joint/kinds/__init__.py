"""The kinds of joint. Each module here is found by itself, and adds a choice to joint.type."""
