"""Layers on their way from the confined process, as plain data: unlike a pickle, it can run no code."""

import marshal
from typing import Any

import numpy as np

from hydro_site.geo.model import GeoError, GeoFile, Layer, Lines, Remark

__all__ = ["packed", "unpacked"]

_ARRAYS: dict[str, Any] = {"feature_of_part": np.intp, "z": np.float64, "is_hole": np.bool_}
_PLAIN = {str, int, float, bool}


def _plain(value: Any) -> Any:
    # marshal would take numpy's numbers for bytes.
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple) and not set(map(type, value)) <= _PLAIN:
        return [*map(_plain, value)]
    return value


def _remarks(remarks: list[Remark]) -> list[Any]:
    return [(remark.code, _plain(dict(remark.details)), bool(remark.is_doubt)) for remark in remarks]


def _packed_layer(layer: Layer) -> dict[str, Any]:
    fields = vars(layer) | {"count": int(layer.count), "attributes": _plain(layer.attributes)}
    for name, kind in _ARRAYS.items():
        if fields[name] is not None:
            fields[name] = np.asarray(fields[name], kind).tobytes()
    parts = np.asarray(layer.parts.xy, float).tobytes(), np.asarray(layer.parts.offsets, np.intp).tobytes()
    return fields | {"parts": parts, "remarks": _remarks(layer.remarks)}


def _unpacked_layer(fields: dict[str, Any]) -> Layer:
    for name, kind in _ARRAYS.items():
        if fields[name] is not None:
            fields[name] = np.frombuffer(fields[name], kind).copy()
    xy, offsets = fields["parts"]
    parts = Lines(np.frombuffer(xy).reshape(-1, 2).copy(), np.frombuffer(offsets, np.intp).copy())
    fields.update(parts=parts, remarks=[Remark(*remark) for remark in fields["remarks"]])
    return Layer(**fields)


def packed(answer: GeoFile | GeoError) -> bytes:
    if isinstance(answer, GeoError):
        return marshal.dumps((answer.code, _plain(answer.details)))
    # Version 2 does not look for repeated objects, which is most of the time for long columns.
    layers, tables = ([*map(_packed_layer, each)] for each in (answer.layers, answer.tables))
    return marshal.dumps([layers, answer.settings, _remarks(answer.remarks), tables], 2)


def unpacked(data: bytes) -> GeoFile:
    """The file that was packed. Raises the error that was packed."""
    answer = marshal.loads(data)
    if isinstance(answer, tuple):
        raise GeoError(answer[0], **answer[1])
    layers, settings, remarks, tables = answer
    return GeoFile(
        [*map(_unpacked_layer, layers)],
        settings,
        [Remark(*remark) for remark in remarks],
        [*map(_unpacked_layer, tables)],
    )
