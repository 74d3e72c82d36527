"""An IFC4 file of triangulated meshes. Half have coordinates of 6 decimals, and half of full precision.

Usage: mesh.py MEGABYTES MESHES TARGET.
"""

import random
import sys

from awkward import HEADER


def mesh(number, size, generator):
    """A point list and its triangles, in about `size` bytes."""
    decimals, count = (6, size // 68) if number % 2 else (17, size // 92)

    def real():
        return f"{round(generator.uniform(-5000, 5000), decimals):#}".upper()

    points = ",".join(f"({real()},{real()},{real()})" for _ in range(count))
    corners = (generator.choices(range(1, count + 1), k=3) for _ in range(2 * count))
    triangles = ",".join(f"({a},{b},{c})" for a, b, c in corners)
    return (
        f"#{2 * number + 1}=IFCCARTESIANPOINTLIST3D(({points}));\n"
        f"#{2 * number + 2}=IFCTRIANGULATEDFACESET(#{2 * number + 1},$,.T.,({triangles}),$);\n"
    )


if __name__ == "__main__":
    size, meshes, generator = int(sys.argv[1]) * 10**6, int(sys.argv[2]), random.Random(0)
    with open(sys.argv[3], "w") as file:
        file.write(HEADER.replace("IFC2X3", "IFC4"))
        for number in range(meshes):
            file.write(mesh(number, (size - file.tell()) // (meshes - number), generator))
        file.write("ENDSEC;\nEND-ISO-10303-21;\n")
