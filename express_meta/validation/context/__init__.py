"""What the whole model tells about a finding: its owner, its cause and its fingerprint."""
