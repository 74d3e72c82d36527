"""Classes of a user's own, which some of the stored pickles name."""

from pathlib import Path

from express_meta import load_schema

workshop = load_schema(Path(__file__).parent / "inputs" / "workshop.exp")


class HandSaw(workshop.Saw):
    def pitch(self):
        return 240 / self.teeth
