"""The DWG reader. ezdwg decodes the entities, and they go to the DXF reader. It runs in a process of its own.

ezdwg's own ``to_dxf`` is not used. It draws the content of blocks a second time in the model space, drops what lies
near the origin, and loses the unit, base points, mirroring and the state of layers.
"""

import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import shapely

from coldbridge._base import limits
from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Drawing, Request
from coldbridge.formats.cad.readers.dwg_records import add_boundaries, names_a_drawing, pattern_name
from coldbridge.formats.cad.selection import Tag
from coldbridge.formats.cad.units import listing

_VERSIONS = ("AC1012", "AC1014", "AC1015", "AC1018", "AC1021", "AC1024", "AC1027", "AC1032")
_MODEL, _PAPER = -2, -1
"""In place of the handle of a block."""
_STRUCTURE = re.compile("BLOCK|ENDBLK|SEQEND|VERTEX.*")
_WITHOUT_AREA = re.compile(
    "M?TEXT|RTEXT|ATTDEF|ATTRIB|DIM_.*|.*DIMENSION|.*LEADER|TOLERANCE|POINT|RAY|XLINE|VIEWPORT|IMAGE|WIPEOUT|"
    ".*UNDERLAY|.*REFERENCE|OLE2?FRAME|.*TABLE|LIGHT|SHAPE|ARCALIGNEDTEXT|SECTIONOBJECT|GEOPOSITIONMARKER|"
    ".*(PARAMETER|GRIP)ENTITY"
)
_COPIED = {
    "LINE": ("start", "end"),
    "ARC": ("center", "radius", "start_angle", "end_angle", "extrusion"),
    "CIRCLE": ("center", "radius", "extrusion"),
    "TEXT": ("text", "insert", "align_point", "height", "rotation", "width", "halign", "valign", "extrusion"),
    "POINT": ("location",),
}
_PLACEMENT = ("xscale", "yscale", "zscale", "rotation", "extrusion")
_ARRAY = ("column_count", "row_count", "column_spacing", "row_spacing")


def read_dwg(path: Path, request: Request) -> Drawing:
    """Every line and area that a DWG file shows."""
    from coldbridge.formats.cad.readers.dxf import read_dxf

    data = read_bytes(path, "cad_bytes")
    if not re.match(rb"AC\d[\d.]{3}", data):
        raise InputError(about("dwg.not_dwg", path.name))
    if (version := data[:6].decode()) not in _VERSIONS:
        raise InputError(about("dwg.unknown_version", path.name, version=version))
    Path("drawing").write_bytes(data)
    copy = _Copy("drawing", path.name)
    target = Path("as-dxf", path.name)  # Messages take its name.
    target.parent.mkdir()
    copy.document.saveas(target, fmt="bin")
    drawing = read_dxf(target, request)
    drawing.unreadable += dict.fromkeys(copy.unreadable)
    if copy.left_out:
        kinds = listing((f"{count} {kind}" for kind, count in copy.left_out.most_common()), ", ")
        drawing.notes.append(about("dwg.annotations_lost", path.name, kinds=kinds))
    return drawing


class _Copy:
    """An ezdxf document with the model space of a DWG file, and the blocks that it uses."""

    def __init__(self, path: str, file: str) -> None:
        import ezdwg
        import ezdxf
        from ezdwg import raw

        self.path, self.source = path, ezdwg.read(path)
        self.document: Any = ezdxf.new("R2018")  # type: ignore[attr-defined]
        self.unreadable: list[tuple[Tag, Message]] = []
        self.left_out: Counter[str] = Counter()
        headers = raw.list_object_headers_with_type(path)
        self.kinds = {row[0]: row[4] for row in headers if row[5] == "E" and not _STRUCTURE.fullmatch(row[4])}
        limits.enforce("cad_entities", len(self.kinds), Message("dxf.count_of_entities", file=file))
        self._header()
        self.layers = {layer.handle: self._layer(layer) for layer in self.source.layers}
        self.blocks = {row["handle"]: row for row in raw.decode_write_blocks(path)}
        self.targets = {row[0]: row[2] for row in raw.decode_insert_write_properties(path)}
        self.tangents = {row["handle"]: row for row in raw.decode_write_splines(path)}
        self.entities = {entity.handle: entity for entity in self.source.entities().query()}
        wanted = [*(handle for handle, kind in self.kinds.items() if kind == "HATCH"), *self.blocks]
        self.records = {row[0]: bytes(row[4]) for row in raw.read_object_records_by_handle(path, wanted)}
        self.clipped: set[int] = set()
        if any(row[4] == "SPATIAL_FILTER" for row in headers):
            self.clipped = {row[0] for row in raw.decode_write_property_losses(path) if "extension_dict" in row[1]}
        self.members: dict[int, list[int]] = defaultdict(list)
        for handle in sorted(self.kinds):
            self.members[self._owner(handle)].append(handle)
        self.names: dict[int, str] = {}
        self.waiting: list[tuple[int, Any]] = [(_MODEL, self.document.modelspace())]
        if all(_WITHOUT_AREA.fullmatch(self.kinds[handle]) for handle in self.members[_MODEL]):
            self.waiting.append((_PAPER, self.document.paperspace()))
        while self.waiting:
            owner, layout = self.waiting.pop()
            for handle in self.members[owner]:
                self._copy(handle, layout)

    def _header(self) -> None:
        self.document.header["$INSUNITS"] = self.source.insunits or 0
        # ezdwg does not give $MEASUREMENT. The limits of an A3 sheet tell a metric template as well.
        sheet = self.source.header_variables().get("limmax") if self.source.insunits else None
        self.document.header["$MEASUREMENT"] = int(tuple(sheet or ()) == (420, 297))

    def _layer(self, layer: Any) -> str:
        name, layers = _plain(layer.name) or f"layer {layer.handle:X}", self.document.layers
        own = layers.get(name) if name in layers else layers.add(name)
        own.dxf.linetype = _plain(layer.linetype or "Continuous")
        own.color = layer.color if 0 < (layer.color or 0) < 256 else 7
        if layer.rgb:
            own.rgb = layer.rgb
        if not layer.on:
            own.off()
        if layer.frozen:
            own.freeze()
        return name

    def _owner(self, handle: int) -> int:
        """The block or the space that holds an entity. One whose place is unknown counts as in the model space."""
        mode, owner = self.source.entity_placement(handle) or (2, None)
        if mode or not owner:
            return _PAPER if mode == 1 else _MODEL
        name = self.blocks[owner]["name"].upper() if owner in self.blocks else ""
        return {"*MODEL_SPACE": _MODEL, "*PAPER_SPACE": _PAPER}.get(name, int(owner))

    def _copy(self, handle: int, layout: Any) -> None:
        from ezdwg import raw

        kind, entity = self.kinds[handle], self.entities.get(handle)
        if entity is None:
            layer = dict(raw.decode_object_entity_layer_handles(self.path, [handle])).get(handle)
        else:
            layer = entity.dxf.get("layer_handle")
        tag = Tag((self.layers.get(layer, "0"),))
        try:
            done = entity is not None and self._add(entity, layout, _properties(entity.dxf, tag.name))
        except Exception:  # ezdxf refuses what was wrongly decoded in many ways.
            done = False
        if done and handle in self.clipped and kind.endswith("INSERT"):
            self.unreadable.append((tag, Message("dwg.clipped_block")))
        elif not done and not _WITHOUT_AREA.fullmatch(kind):
            self.unreadable.append((tag, Message("dwg.undecoded", type=kind)))
        elif entity is None:
            self.left_out[kind] += 1

    def _add(self, entity: Any, layout: Any, common: dict[str, Any]) -> bool:
        kind, dxf = entity.dxftype, entity.dxf

        def own(*keys: str) -> dict[str, Any]:
            return common | {key: dxf[key] for key in keys if dxf.get(key) is not None}

        if kind == "DIMENSION":  # Only counted. ezdxf writes no dimension that lacks its block.
            layout.add_point(dxf["defpoint"], common)
        elif kind in _COPIED:
            layout.new_entity(kind, own(*_COPIED[kind]))
        elif kind == "MTEXT":
            attributes = own("insert", "char_height", "attachment_point", "text_direction", "extrusion")
            layout.add_mtext(dxf["raw_text"], attributes | {"width": dxf.get("rect_width") or 0.0})
        elif kind == "LEADER":
            layout.add_leader(dxf["points"], dxfattribs=common)
        elif kind == "ELLIPSE":
            shape = {"ratio": dxf["axis_ratio"], "start_param": dxf["start_angle"], "end_param": dxf["end_angle"]}
            layout.new_entity(kind, own("center", "major_axis", "extrusion") | shape)
        elif kind in ("LWPOLYLINE", "POLYLINE_2D"):
            layout.add_lwpolyline(
                _corners(dxf), "xyseb", close=dxf["closed"], dxfattribs=own("elevation", "extrusion", "const_width")
            )
        elif kind == "POLYLINE_3D":
            layout.add_polyline3d(dxf["points"], close=dxf["closed"], dxfattribs=common)
        elif kind == "POLYLINE_PFACE":
            faces = [[dxf["vertices"][abs(index) - 1] for index in face if index] for face in dxf["faces"]]
            layout.add_polyface(common).append_faces(faces)
        elif kind in ("SOLID", "TRACE", "3DFACE"):
            corners = {f"vtx{index}": point for index, point in enumerate(dxf["points"])}
            layout.new_entity(kind, (common if kind == "3DFACE" else own("extrusion")) | corners)
        elif kind == "SPLINE":
            self._spline(entity, layout.add_spline(dxfattribs=own("degree")))
        elif kind == "HATCH":
            return self._hatch(entity, layout, own("extrusion"))
        elif kind in ("INSERT", "MINSERT"):
            layout.add_blockref(self._block(entity), dxf["insert"], own(*_PLACEMENT, *_ARRAY))
        else:
            return False
        return True

    def _spline(self, entity: Any, spline: Any) -> None:
        dxf = entity.dxf
        spline.closed = bool(dxf["closed"])
        if dxf["control_points"]:
            spline.control_points, spline.knots, spline.weights = dxf["control_points"], dxf["knots"], dxf["weights"]
            return
        spline.fit_points = dxf["fit_points"]
        for key in ("start_tangent", "end_tangent"):
            if any(tangent := self.tangents.get(entity.handle, {}).get(key) or ()):
                spline.dxf.set(key, tangent)

    def _hatch(self, entity: Any, layout: Any, attributes: dict[str, Any]) -> bool:
        dxf, record = entity.dxf, self.records.get(entity.handle, b"")
        hatch = layout.add_hatch(attributes["color"], attributes | {"elevation": (0, 0, dxf["elevation"])})
        if not dxf["solid_fill"]:
            name = dxf["pattern_name"] or pattern_name(record) or "_USER"
            hatch.set_pattern_fill(name, attributes["color"], definition=[[45, (0, 0), (0, 1), []]])
        outlines = [path["points"] for path in dxf["paths"]]
        if outlines and add_boundaries(hatch, record, outlines, self.source.version):
            return True
        # An outline with a wrongly drawn arc crosses itself.
        if outlines and all(len(points) > 3 and shapely.Polygon(points).is_valid for points in outlines):
            for points in outlines:
                hatch.paths.add_polyline_path([point[:2] for point in points])
            return True
        layout.delete_entity(hatch)
        return False

    def _block(self, insert: Any) -> str:
        """The name of the block that a reference shows, which is copied in its turn."""
        handle: int = self.targets.get(insert.handle, 0)
        if handle not in self.blocks:
            (handle,) = (own for own, row in self.blocks.items() if row["name"] == insert.dxf["name"])
        if handle not in self.names:
            row = self.blocks[handle]
            name = _plain(row["name"])
            self.names[handle] = name = f"{name} {handle:X}" if not name or name in self.document.blocks else name
            # An external reference has no entities of its own, and the DXF reader reports a block that is missing.
            if self.members[handle] or not names_a_drawing(self.records.get(handle, b"")):
                self.waiting.append((handle, self.document.blocks.new(name, row["base_point"])))
        return self.names[handle]


def _plain(name: str) -> str:
    """A name without the characters that ezdxf refuses in one."""
    return re.sub(r'[<>/\\":;?*|=`\n\r]', "_", name).strip()


def _properties(dxf: dict[str, Any], layer: str) -> dict[str, Any]:
    index = dxf.get("color_index")
    properties = {
        "layer": layer,
        "color": index if index is not None and 0 <= index <= 256 else 256,
        "linetype": _plain(dxf.get("linetype") or "BYLAYER"),
        "invisible": int(bool(dxf.get("invisible"))),
    }
    return properties | ({} if dxf.get("true_color") is None else {"true_color": dxf["true_color"] & 0xFFFFFF})


def _corners(dxf: dict[str, Any]) -> list[tuple[float, ...]]:
    """x, y, the two widths and the bulge of each corner of a polyline, without the frame of a fitted spline."""
    count = len(dxf["points"])
    columns: list[list[Any]] = [
        [*(dxf.get(key) or []), *[default] * count]
        for key, default in (("widths", (0.0, 0.0)), ("bulges", 0.0), ("vertex_flags", 0))
    ]
    rows = zip(dxf["points"], *columns, strict=False)
    return [(*point[:2], *width, bulge) for point, width, bulge, flag in rows if not flag & 16]
