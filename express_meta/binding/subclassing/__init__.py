"""Users' own classes: what they may define, their order in an MRO, and the state that they add."""
