"""Writes small glTF files for tests."""

import base64
import io
import json
import struct

import DracoPy
import meshopt
import numpy as np
from PIL import Image

COMPONENT_TYPES = {
    "int8": 5120,
    "uint8": 5121,
    "int16": 5122,
    "uint16": 5123,
    "uint32": 5125,
    "float32": 5126,
}
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
SQUARE = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
SQUARE_INDICES = [0, 1, 2, 0, 2, 3]
SQUARE_UVS = [(0, 1), (1, 1), (1, 0), (0, 0)]
DRACO, POINTER = "KHR_draco_mesh_compression", "KHR_animation_pointer"


def data_uri(data, kind="application/octet-stream"):
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def image_bytes(pixels, kind="PNG", **options):
    file = io.BytesIO()
    Image.fromarray(np.array(pixels, np.uint8)).save(file, kind, **options)
    return file.getvalue()


def hills(side):
    """The float32 positions and the triangles of a square of `side` by `side` vertices."""
    x, z = np.meshgrid(*[np.linspace(0, 1, side)] * 2)
    positions = np.stack([x, np.sin(9 * x) * np.cos(7 * z) / 9, z], axis=-1).reshape(-1, 3)
    corner = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    return np.float32(positions), (corner + np.array([0, side, 1, 1, side, side + 1])).reshape(-1, 3)


class GltfFile:
    """`json` is the document, free to be edited. Each method that adds something returns its index."""

    def __init__(self):
        self.json = {"asset": {"version": "2.0"}}
        self.binary = bytearray()
        self.fallback = None  # The buffer that meshopt's views pretend to be in.

    def add(self, kind, **entry):
        self.json.setdefault(kind, []).append(
            {key: value for key, value in entry.items() if value is not None}
        )
        return len(self.json[kind]) - 1

    def view(self, data, stride=None):
        self.binary += bytes(-len(self.binary) % 4)
        start = len(self.binary)
        self.binary += data
        return self.add("bufferViews", buffer=0, byteOffset=start, byteLength=len(data), byteStride=stride)

    def accessor(self, values, dtype="float32", **more):
        array = np.array(values, dtype).reshape(len(values), -1)
        entry = {"componentType": COMPONENT_TYPES[dtype], "count": len(array), "type": TYPES[array.shape[1]]}
        return self.add("accessors", **{"bufferView": self.view(array.tobytes()), **entry, **more})

    def attributes(self, **attributes):
        """Values are accessor indices, or data to be written as floats."""
        return {
            name: data if isinstance(data, int) else self.accessor(data) for name, data in attributes.items()
        }

    def mesh(self, positions=TRIANGLE, indices=None, *, attributes=None, weights=None, **primitive):
        primitive["attributes"] = self.attributes(POSITION=positions, **(attributes or {}))
        if indices is not None:
            primitive["indices"] = self.accessor(indices, "uint16")
        return self.add("meshes", primitives=[primitive], weights=weights)

    def draco_mesh(self, positions, faces, attributes=None, **options):
        """`attributes` are arrays by name. They get the unique ids from 10 up."""
        attributes = attributes or {}
        ids = {name: number for number, name in enumerate(attributes, 10)}
        generic = {ids[name]: values for name, values in attributes.items()} or None
        data = DracoPy.encode(positions, faces, quantization_bits=16, generic_attributes=generic, **options)
        decoded = DracoPy.decode(data)
        ids["POSITION"] = next(each["unique_id"] for each in decoded.attributes if not each["attribute_type"])
        accessors = {
            name: self.add(
                "accessors",
                componentType=COMPONENT_TYPES[values.dtype.name],
                count=len(decoded.points),
                type=TYPES[values.shape[1]],
                normalized=values.dtype.kind == "u" and not name.startswith("JOINTS"),
            )
            for name, values in {"POSITION": np.float32(positions), **attributes}.items()
        }
        packed = {DRACO: {"bufferView": self.view(data), "attributes": ids}}
        primitive = {"attributes": accessors, "extensions": packed, "mode": 0 if faces is None else 4}
        if faces is not None:
            primitive["indices"] = self.add("accessors", componentType=5125, count=faces.size, type="SCALAR")
        return self.add("meshes", primitives=[primitive])

    def meshopt_view(self, rows, mode="ATTRIBUTES", filter=None, name="EXT_meshopt_compression"):
        data = meshopt.encode_gltf_buffer(rows, mode, version=int(name.startswith("KHR")))
        index, stride = self.view(data), rows.nbytes // len(rows)
        packed = {**self.json["bufferViews"][index], "byteStride": stride, "count": len(rows), "mode": mode}
        self.json["bufferViews"][index] = {
            "buffer": 1,
            "byteLength": rows.nbytes,
            **({"byteStride": stride} if mode == "ATTRIBUTES" else {}),
            "extensions": {name: packed | ({"filter": filter} if filter else {})},
        }
        self.fallback = {"byteLength": 2**30, "extensions": {name: {"fallback": True}}}
        return index

    def meshopt_mesh(self, positions, faces, mode="TRIANGLES", **options):
        view = self.meshopt_view(positions, **options)
        points = self.add("accessors", bufferView=view, componentType=5126, count=len(positions), type="VEC3")
        view = self.meshopt_view(np.uint32(faces).ravel(), mode, **options)
        order = self.add("accessors", bufferView=view, componentType=5125, count=faces.size, type="SCALAR")
        return self.add("meshes", primitives=[{"attributes": {"POSITION": points}, "indices": order}])

    def instanced(self, mesh, attributes, **entry):
        instancing = {"EXT_mesh_gpu_instancing": {"attributes": self.attributes(**attributes)}}
        return self.node(mesh=mesh, extensions=instancing, **entry)

    def node(self, **entry):
        return self.add("nodes", **entry)

    def textured_square(self, uri, sampler=None, uvs=SQUARE_UVS, use=None, **material):
        sampler = None if sampler is None else self.add("samplers", **sampler)
        texture = self.add("textures", source=self.add("images", uri=uri), sampler=sampler)
        base = {"baseColorTexture": {"index": texture, **(use or {})}}
        index = self.add("materials", pbrMetallicRoughness=base, **material)
        return self.node(
            mesh=self.mesh(SQUARE, SQUARE_INDICES, attributes={"TEXCOORD_0": uvs}, material=index)
        )

    def animation(self, *channels, name=None):
        """Each channel is (node, path, times, values, interpolation). Values may be an accessor's index.

        With None for the node, a path that starts with a slash is a pointer.
        """
        samplers = [
            {**self.attributes(input=times, output=values), "interpolation": interpolation}
            for _, _, times, values, interpolation in channels
        ]
        targets = [{"sampler": i, "target": {"node": c[0], "path": c[1]}} for i, c in enumerate(channels)]
        for channel in targets:
            if (path := channel["target"]["path"]).startswith("/"):
                channel["target"] = {"path": "pointer", "extensions": {POINTER: {"pointer": path}}}
        return self.add("animations", name=name, samplers=samplers, channels=targets)

    def to_text(self, uri):
        buffers = [{"byteLength": len(self.binary), **({"uri": uri} if uri else {})}] if self.binary else []
        buffers += [self.fallback] if self.fallback else []
        return json.dumps({"buffers": buffers, **self.json}, ensure_ascii=False)

    def to_glb(self):
        text = self.to_text(None).encode()
        chunks = [
            (b"JSON", text + b" " * (-len(text) % 4)),
            (b"BIN\0", self.binary + bytes(-len(self.binary) % 4)),
        ]
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def save(self, folder, name="model.gltf", uri=None):
        """The buffer is embedded unless `uri` is given, in which case writing it is the caller's job."""
        path = folder / name
        text = self.to_text(uri or data_uri(self.binary))
        path.write_bytes(self.to_glb() if name.lower().endswith(".glb") else text.encode())
        return path


def triangle_file():
    file = GltfFile()
    file.node(name="triangle", mesh=file.mesh(TRIANGLE, [0, 1, 2]), translation=[1, 2, 3])
    return file


def character_file():
    """A file that uses nearly all that the loader reads: skin, morph, sparse data, texture and clips."""
    file = GltfFile()
    file.node(name="root", children=[1, 3], matrix=[0, 0, -2, 0, 0, 2, 0, 0, 2, 0, 0, 0, 1, 0, 0, 1])
    file.node(name="hip", children=[2], rotation=[0, 0.6, 0, 0.8])
    file.node(name="knee", translation=[0, 1, 0], scale=[1, 2, 1])
    binds = np.array([np.eye(4), np.eye(4)])
    binds[1, 3, 1] = -1
    skin = file.add("skins", joints=[1, 2], inverseBindMatrices=file.accessor(binds))
    sparse = {
        "count": 1,
        "indices": {"bufferView": file.view(bytes([2])), "componentType": 5121},
        "values": {"bufferView": file.view(np.float32([0, 0, 1]).tobytes())},
    }
    bulge = file.add("accessors", componentType=5126, count=4, type="VEC3", sparse=sparse)
    attributes = {
        "NORMAL": [(0, 0, 1)] * 4,
        "COLOR_0": file.accessor([(255, 128, 0, 255)] * 4, "uint8", normalized=True),
        "JOINTS_0": file.accessor([(0, 1, 0, 0)] * 4, "uint8"),
        "WEIGHTS_0": [(1, 0, 0, 0), (0.75, 0.25, 0, 0), (0, 1, 0, 0), (0.5, 0.5, 0, 0)],
    }
    body = file.mesh(
        SQUARE, [0, 1, 3, 2], attributes=attributes, mode=5, targets=[{"POSITION": bulge}], weights=[0.25]
    )
    file.node(name="body", mesh=body, skin=skin)
    transform = {"extensions": {"KHR_texture_transform": {"scale": [2, 2], "rotation": 0.5}}}
    picture = data_uri(image_bytes([[(255, 0, 0), (0, 0, 255)]]), "image/png")
    sign = file.textured_square(picture, {"wrapS": 33648, "magFilter": 9728}, use=transform, alphaMode="MASK")
    file.json["scene"] = file.add("scenes", nodes=[0, sign])
    bend = [(0, 0, 0, 1), (0.6, 0, 0, 0.8)]
    file.animation(
        (2, "rotation", [0, 2], bend, "LINEAR"), (3, "weights", [0, 1], [0, 1], "STEP"), name="bend"
    )
    hop = [(0, 0, 0), (0, 0, 0), (0, 2, 0), (0, -2, 0), (0, 0, 1), (0, 0, 0)]
    file.animation((1, "translation", [0, 1], hop, "CUBICSPLINE"), name="hop")
    return file


def compressed_file():
    """Draco in its three codings, and meshopt in its three modes and with a filter."""
    file, (positions, faces) = GltfFile(), hills(6)
    uvs = {"TEXCOORD_0": positions[:, ::2].copy(), "COLOR_0": np.uint8(255 * positions.clip(0))}
    file.node(mesh=file.draco_mesh(positions, faces, uvs, preserve_order=True))
    file.node(mesh=file.draco_mesh(positions, faces, uvs))
    file.node(mesh=file.draco_mesh(*hills(24), compression_level=7))
    file.node(mesh=file.meshopt_mesh(positions, faces))
    file.node(mesh=file.meshopt_mesh(positions, faces, "INDICES", name="KHR_meshopt_compression"))
    view = file.meshopt_view(
        meshopt.encode_filter_oct(np.tile([0, 1, 0, 0], (36, 1)), 4, 8), filter="OCTAHEDRAL"
    )
    normals = file.add(
        "accessors", bufferView=view, componentType=5120, count=36, type="VEC3", normalized=True
    )
    file.json["meshes"][-1]["primitives"][0]["attributes"]["NORMAL"] = normals
    return file


def level_file():
    """Instancing, visibility, pointers, extras, two scenes, an emissive map and glass."""
    file = GltfFile()
    places = {"TRANSLATION": [(0, 0, 0), (3, 0, 0)], "ROTATION": [(0, 0, 0, 1), (0, 0, 0.6, 0.8)]}
    file.instanced(file.mesh(), places, name="trees", extras={"sways": True}, translation=[0, 5, 0])
    targets = [file.attributes(POSITION=[(0, 0, depth)] * 3) for depth in (1, 2)]
    hidden = {"KHR_node_visibility": {"visible": False}}
    file.node(name="ghost", mesh=file.mesh(targets=targets), extensions=hidden, extras={"health": [3]})
    looks = {
        "KHR_materials_emissive_strength": {"emissiveStrength": 2},
        "KHR_materials_transmission": {"transmissionFactor": 1, "transmissionTexture": {"index": 0}},
        "KHR_materials_volume": {
            "thicknessFactor": 1,
            "attenuationDistance": 2,
            "attenuationColor": [1, 0, 0],
        },
    }
    picture = data_uri(image_bytes([[(255, 0, 0), (0, 0, 255)]]), "image/png")
    file.textured_square(picture, emissiveFactor=[1, 1, 1], emissiveTexture={"index": 0}, extensions=looks)
    file.add("scenes", name="day", nodes=[0, 1, 2])
    file.add("scenes", name="night", nodes=[2])
    file.animation(
        (None, "/nodes/0/scale", [0, 1], [(1, 1, 1), (2, 2, 2)], "LINEAR"),
        (
            None,
            "/nodes/1/extensions/KHR_node_visibility/visible",
            [0, 0.25],
            file.accessor([0, 7], "uint8"),
            "STEP",
        ),
        (None, "/nodes/1/weights/0", [0, 1], [0, 1], "LINEAR"),
        (None, "/nodes/1/weights/1", [0, 0.5], [0, 1], "STEP"),
    )
    return file
