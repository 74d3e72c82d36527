"""The published schemas that can be fetched, each pinned to a commit of a public repository."""

import os
import re
from typing import NamedTuple

_SERVER = "https://raw.githubusercontent.com"
_EDITION = re.compile(r"(?:_|(?<=\d))(?:e|ed|rc|add|tc)\d.*")


class Publication(NamedTuple):
    """`name` is its stem in the catalog, and `schema` the lower-case name that it declares."""

    name: str
    schema: str
    repository: str
    commit: str
    path: str
    sha256: str

    @property
    def address(self) -> str:
        server = os.environ.get("EXPRESS_META_MIRROR", "").rstrip("/") or _SERVER
        return f"{server}/{self.repository}/{self.commit}/{self.path}"

    @property
    def shown_address(self) -> str:
        """The address for messages, without any user and password that a mirror's has."""
        return re.sub(r"//[^/]*@", "//", self.address, count=1)


_STEPCODE = ("stepcode/stepcode", "c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab")
_STEP_IO = ("elgar328/step-io-blueprint", "1cee88978c98b1169613280b8980a0e13beac1f9")
_RDF = ("I-Sokolov/RDFSmokeTests", "6137c9a5431b05237dfd3f9381df743f1c9f6534")
_OPEN_INFRA = ("tumcms/Open-Infra-Platform", "12e500d8490868822287a6213696cc2680cdcb19")
_XBIM = ("xBimTeam/XbimEssentials", "e3c877712aeff39813219b9dd13383c266d07055")
_AP242 = "ap242_managed_model_based_3d_engineering_mim_lf"

# Within a family the newest comes first.
PUBLICATIONS = (
    Publication(
        "ap203e2",
        "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim_lf",
        *_STEPCODE,
        "data/ap203e2/ap203e2_mim_lf.exp",
        "c68dd02200e2f4213e311553a4f6295effd168209de1fdc4e8003ce4c9ddd088",
    ),
    Publication(
        "ap203",
        "config_control_design",
        *_STEPCODE,
        "data/ap203/ap203.exp",
        "020b4d25dbd0b6ee7d15099b978e3448f6699a72cb862d381e416e32187562f1",
    ),
    Publication(
        "ap209e2",
        "ap209_multidisciplinary_analysis_and_design_mim_lf",
        *_STEPCODE,
        "data/ap209/ap209_N8334_mim_lf.exp",
        "ce339ec544dc7b2afe2a5c761a3c853476fe4e0684138a5ec956fa2594cbc33b",
    ),
    Publication(
        "ap214e3",
        "automotive_design",
        *_STEPCODE,
        "data/ap214e3/AP214E3_2010.exp",
        "71ab140fe7f774321beee6a31e6fee2afc3973fd60350ae2018c74c211fb4295",
    ),
    Publication(
        "ap238",
        "integrated_cnc_schema",
        *_STEPCODE,
        "data/ap238/ap238-aim-long.exp",
        "1a2c3884135c098102e9b19d81b39c90403d9973f2513800be6db6a0d1afa600",
    ),
    Publication(
        "ap239",
        "ap239_product_life_cycle_support_arm_lf",
        *_STEPCODE,
        "data/ap239/ap239_arm_lf.exp",
        "96487d8eeac28c4f60381f0a134ce393edb1fe726cd8c44483b2536a662e6210",
    ),
    Publication(
        "ap242e4",
        _AP242,
        *_RDF,
        "TestData/schemas/ap242ed4_mim_lf.exp",
        "e7e93cf97880fd87d634e4b9ee58400da0a1be6c06a1de76ec13807ecdc15ccb",
    ),
    Publication(
        "ap242e3",
        _AP242,
        *_STEP_IO,
        "schemas/ap242e3.exp",
        "1bc8e74e12c7f33e13b96f3469bd4933e9e5263382464cdc72050dcccfd9ddf0",
    ),
    Publication(
        "ap242e2",
        _AP242,
        *_STEP_IO,
        "schemas/ap242e2.exp",
        "b83d2ace667ea015173a832a547ab6fa7a37466328c9de07923cf5021352a1ca",
    ),
    Publication(
        "ap242e1",
        _AP242,
        *_STEPCODE,
        "data/ap242/242_n8324_mim_lf.exp",
        "cbfcb485ddfef7a5583cb1a3d088a27b8a828ac475ef9d17e26972db405abf4f",
    ),
    Publication(
        "ifc4x3_add2",
        "ifc4x3_add2",
        *_XBIM,
        "Schemas/IFC4X3_ADD2.exp",
        "f67c8762b13a099c28082061e6f16b9ef1284ceec34069792afc702725675860",
    ),
    Publication(
        "ifc4x3_rc4",
        "ifc4x3_rc4",
        *_OPEN_INFRA,
        "ExpressBindingGenerator/schemas/IFC4X3_RC4.exp",
        "c34d88e8ea767ed9cfe84e3ca3b871334cb54c6c3d318179291f51e1e1b60b60",
    ),
    Publication(
        "ifc4x3_rc2",
        "ifc4x3_rc2",
        *_XBIM,
        "Schemas/IFC4x3_RC2.exp",
        "d7af65a855f5239e4b1dc58dcd60fe241223777838e3876f84a934d72af77d69",
    ),
    Publication(
        "ifc4x3_rc1",
        "ifc4x3_rc1",
        *_OPEN_INFRA,
        "ExpressBindingGenerator/schemas/IFC4X3_RC1.exp",
        "604971acd7b4a53d5b94b050721d64f8e576b1161c573a5cbaa8903f4a274a5d",
    ),
    Publication(
        "ifc4",
        "ifc4",
        *_OPEN_INFRA,
        "ExpressBindingGenerator/schemas/IFC4_ADD2_TC1.exp",
        "5bc25cd83f19b1c3bc29239585940e8d9622734931cd8f7a5cefc994ed05a4e7",
    ),
    Publication(
        "ifc2x3",
        "ifc2x3",
        *_STEPCODE,
        "data/ifc2x3/IFC2X3_TC1.exp",
        "3648aa29f85b99e1c5fe374fd0d04b35d4f7da627ce1ac699dc7531fa2fe948e",
    ),
    Publication(
        "pdm",
        "pdm_schema",
        *_STEPCODE,
        "data/pdm/pdm_schema_12.exp",
        "c7c64e933d7e754110c533cb7572d30f1bd1e852357f84412eeb0ca913aa5423",
    ),
)


def publications_called(name: str) -> list[Publication]:
    """Those with this lower-case name, else this schema name, else in this family; the newest first."""
    return (
        [each for each in PUBLICATIONS if each.name == name]
        or [each for each in PUBLICATIONS if each.schema == name]
        or [each for each in PUBLICATIONS if in_family(each.name, name)]
    )


def in_family(stem: str, family: str) -> bool:
    """Whether `stem` is `family` and then an edition, as `ap242e4` and `ifc4x3_rc1` are."""
    return stem.startswith(family) and _EDITION.fullmatch(stem, len(family)) is not None
