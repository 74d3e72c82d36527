"""Downloads a published schema into the user's data folder. Nothing else in the package uses the network."""

import logging
import os
from pathlib import Path

from express_meta.diagnostics import FileError, file_error
from express_meta.diagnostics.schema_codes import FETCH_FAILED
from express_meta.dictionary.folders import data_folder
from express_meta.dictionary.published import Publication

_SERVER = "https://raw.githubusercontent.com"


def address_of(publication: Publication) -> str:
    server = os.environ.get("EXPRESS_META_MIRROR", "").rstrip("/") or _SERVER
    return f"{server}/{publication.repository}/{publication.commit}/{publication.path}"


def download(publication: Publication) -> Path:
    """A file that is already there stays if its checksum is right, and until a right one has arrived."""
    import pooch
    from requests import RequestException

    address, target = address_of(publication), Path(data_folder(), f"{publication.name}.exp")
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        pooch.retrieve(address, f"sha256:{publication.sha256}", target.name, target.parent)
    except RequestException as error:
        reply = error.response
        reason = "no answer from the server" if reply is None else f"the server said {reply.status_code}"
        raise _failure(address, reason) from error
    except ValueError as error:
        is_checksum = publication.sha256 in str(error)
        raise _failure(address, "what came has the wrong SHA-256" if is_checksum else str(error)) from error
    except OSError as error:
        raise file_error(error, "write", target) from error
    finally:
        logger.setLevel(level)
    return target


def _failure(address: str, reason: str) -> FileError:
    advice = "get the file some other way and run `express-meta schemas add PATH`"
    return FileError(FETCH_FAILED(f"cannot fetch {address}: {reason}; try again, or {advice}"))
