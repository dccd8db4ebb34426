"""Reads wcsp and cfn files, plain or packed."""

from pathlib import Path

from movcsp.adapters.models.cfn import parse_cfn
from movcsp.adapters.models.cost_network import MAX_FILE_BYTES, CostNetwork
from movcsp.adapters.models.file_text import read_text, unpacked_name
from movcsp.adapters.models.network_to_model import NamedNetwork, build_model
from movcsp.adapters.models.wcsp import parse_wcsp
from movcsp.dsl import Model
from movcsp.errors import MovcspError
from movcsp.files import FilePath

_PARSERS = {".wcsp": parse_wcsp, ".cfn": parse_cfn}


def read_networks(*paths: FilePath) -> Model:
    """Read cost function networks in toulbar2's formats as one model, with an objective for each file.

    Args:
        *paths: The .wcsp or .cfn files, plain or packed as .gz or .xz. All are over the same variables.

    Returns:
        The model. Each objective is named after its file.

    Raises:
        MovcspError: No file is given, one is unreadable or malformed, their variables differ, or one has global cost
            functions or interval variables.

    Example:
        >>> model = read_networks("examples/price.wcsp", "examples/risk.wcsp")
        >>> [objective.name for objective in model.objectives]
        ['price', 'risk']
    """
    if not paths:
        raise MovcspError("No file is given.", remedy="Give a .wcsp or .cfn file for each objective.")
    files = [Path(path) for path in paths]
    named = zip(_objective_names(files), files, strict=True)
    model = build_model([NamedNetwork(name, str(file), _read(file)) for name, file in named])
    model.sources += [file.resolve() for file in files]
    return model


def format_of(path: Path) -> str:
    if path.suffix.lower() not in _PARSERS:
        raise MovcspError("The name does not say which format this is.", str(path), "End it in .wcsp or .cfn.")
    return path.suffix.lower()


def _read(path: Path) -> CostNetwork:
    suffix = unpacked_name(path).suffix.lower()
    parse = _PARSERS[suffix if suffix in _PARSERS else format_of(path)]
    return parse(read_text(path, MAX_FILE_BYTES), str(path))


def _objective_names(files: list[Path]) -> list[str]:
    stems = [unpacked_name(file).stem.strip() or "cost" for file in files]
    is_unique = len(set(stems)) == len(stems)
    return stems if is_unique else [f"{stem}-{number}" for number, stem in enumerate(stems, 1)]
