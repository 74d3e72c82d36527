"""What Open CASCADE makes of a STEP file."""

from collections import Counter

import pytest


def _document(path):
    pytest.importorskip("OCP")
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Message import Message
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDocStd import TDocStd_Document

    Message.DefaultMessenger_s().ChangePrinters().Clear()
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    reader.Transfer(document)
    return document


class Assembly:
    """`roots` has a (name, children) for each free shape, where children counts such pairs."""

    def __init__(self, path):
        self._document = _document(path)
        from OCP.XCAFDoc import XCAFDoc_DocumentTool

        self._tool = XCAFDoc_DocumentTool.ShapeTool_s(self._document.Main())
        self.shapes = {}
        labels = _labels()
        self._tool.GetFreeShapes(labels)
        self._roots = list(labels)
        self.roots = Counter(map(self._branch, self._roots))

    def _branch(self, label):
        from OCP.TDataStd import TDataStd_Name
        from OCP.TDF import TDF_Label

        name, components, children = TDataStd_Name(), _labels(), Counter()
        text = name.Get().ToExtString() if label.FindAttribute(TDataStd_Name.GetID_s(), name) else ""
        self.shapes[text] = self._tool.GetShape_s(label)
        self._tool.GetComponents_s(label, components)
        for component in components:
            referred = TDF_Label()
            self._tool.GetReferredShape_s(component, referred)
            children[self._branch(referred)] += 1
        return text, frozenset(children.items())

    def measures(self, name=None):
        """The number of faces and the area of one named shape, or of all."""
        from OCP.BRepGProp import BRepGProp
        from OCP.GProp import GProp_GProps
        from OCP.TopAbs import TopAbs_FACE
        from OCP.TopExp import TopExp_Explorer

        faces, area = 0, 0.0
        for shape in [self.shapes[name]] if name else map(self._tool.GetShape_s, self._roots):
            properties, explorer = GProp_GProps(), TopExp_Explorer(shape, TopAbs_FACE)
            BRepGProp.SurfaceProperties_s(shape, properties)
            area += properties.Mass()
            while explorer.More():
                faces += 1
                explorer.Next()
        return faces, area


def _labels():
    from OCP.collections import Sequence_TDF_Label

    return Sequence_TDF_Label()
