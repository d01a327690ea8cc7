"""The parts of the glTF 2.0 JSON that are read. Anything else in a file is passed over."""

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta, Raw, Struct, field

Index: TypeAlias = Annotated[int, Meta(ge=0, le=2**53)]
Triple: TypeAlias = tuple[float, float, float]
Quadruple: TypeAlias = tuple[float, float, float, float]


class Record(Struct, rename="camel", gc=False):
    pass


class Extensible(Record, kw_only=True):
    """`_extensions.extension` reads these by name. Some JSON writers put [] for an empty object."""

    extensions: dict[str, Raw] | tuple[()] | None = None


class Asset(Record):
    version: str | float = ""
    min_version: str | None = None


class Survey(Record):
    """What decides whether the rest is worth reading. It fits glTF 1.0 too, whose nodes are a mapping."""

    asset: Asset | None = None
    nodes: list[Record] | dict[str, Record] = field(default_factory=list)


class Buffer(Extensible):
    byte_length: Index
    uri: str | None = None


class BufferView(Extensible):
    buffer: Index
    byte_length: Index
    byte_offset: Index = 0
    byte_stride: Index = 0


class SparseValues(Record):
    buffer_view: Index
    byte_offset: Index = 0


class SparseIndices(Record):
    buffer_view: Index
    component_type: int
    byte_offset: Index = 0


class Sparse(Record):
    count: Index
    indices: SparseIndices
    values: SparseValues


class Accessor(Extensible):
    component_type: int
    count: Index
    type: Literal["SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"]
    buffer_view: Index | None = None
    byte_offset: Index = 0
    normalized: bool = False
    sparse: Sparse | None = None


class Image(Extensible):
    uri: str | None = None
    buffer_view: Index | None = None


class Sampler(Extensible):
    mag_filter: int | None = None
    min_filter: int | None = None
    wrap_s: int = 10497
    wrap_t: int = 10497


class Texture(Extensible):
    sampler: Index | None = None
    source: Index | None = None


class TextureUse(Extensible):
    index: Index
    tex_coord: Index = 0


class MetallicRoughness(Extensible):
    color: Quadruple = field(default=(1, 1, 1, 1), name="baseColorFactor")
    texture: TextureUse | None = field(default=None, name="baseColorTexture")
    metallic_factor: float | None = None
    metallic_roughness_texture: Record | None = None


class Material(Extensible):
    name: str | None = None
    pbr_metallic_roughness: MetallicRoughness = field(default_factory=MetallicRoughness)
    emissive_factor: Triple = (0, 0, 0)
    emissive_texture: TextureUse | None = None
    alpha_mode: Literal["OPAQUE", "MASK", "BLEND"] = "OPAQUE"
    alpha_cutoff: float = 0.5
    double_sided: bool = False


class Primitive(Extensible):
    attributes: dict[str, Index]
    indices: Index | None = None
    material: Index | None = None
    mode: Annotated[int, Meta(ge=0, le=6)] = 4
    targets: list[dict[str, Index]] = field(default_factory=list)


class Mesh(Extensible):
    name: str | None = None
    primitives: list[Primitive] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)


class Skin(Extensible):
    joints: Annotated[list[Index], Meta(min_length=1)]
    inverse_bind_matrices: Index | None = None


class Node(Extensible):
    name: str | None = None
    children: tuple[Index, ...] = ()
    matrix: Annotated[tuple[float, ...], Meta(min_length=16, max_length=16)] | None = None
    translation: Triple = (0, 0, 0)
    rotation: Quadruple = (0, 0, 0, 1)
    scale: Triple = (1, 1, 1)
    mesh: Index | None = None
    skin: Index | None = None
    camera: int | None = None
    weights: tuple[float, ...] = ()
    extras: Raw = Raw()


class Scene(Extensible):
    name: str | int | None = None
    nodes: tuple[Index, ...] = ()


class AnimationSampler(Extensible):
    input: Index
    output: Index
    interpolation: Literal["LINEAR", "STEP", "CUBICSPLINE"] = "LINEAR"


class AnimationTarget(Extensible):
    path: str
    node: Index | None = None


class AnimationChannel(Extensible):
    sampler: Index
    target: AnimationTarget


class Animation(Extensible):
    name: str | None = None
    channels: list[AnimationChannel] = field(default_factory=list)
    samplers: list[AnimationSampler] = field(default_factory=list)


class Document(Extensible):
    extensions_required: tuple[str, ...] = ()
    scene: Index = 0
    scenes: tuple[Scene, ...] = ()
    nodes: tuple[Node, ...] = ()
    meshes: tuple[Mesh, ...] = ()
    cameras: Raw = field(default_factory=Raw)  # decoded one by one, as a faulty one is only left out
    skins: tuple[Skin, ...] = ()
    animations: tuple[Animation, ...] = ()
    materials: tuple[Material, ...] = ()
    textures: tuple[Texture, ...] = ()
    samplers: tuple[Sampler, ...] = ()
    images: tuple[Image, ...] = ()
    accessors: tuple[Accessor, ...] = ()
    buffer_views: tuple[BufferView, ...] = ()
    buffers: tuple[Buffer, ...] = ()


# What the extensions add.


class MeshoptView(Record):
    buffer: Index
    byte_length: Index
    byte_stride: Index
    count: Index
    mode: Literal["ATTRIBUTES", "TRIANGLES", "INDICES"]
    byte_offset: Index = 0
    filter: Literal["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"] = "NONE"


class DracoPrimitive(Record):
    buffer_view: Index
    attributes: dict[str, Index]


class Instancing(Record):
    attributes: dict[str, Index] = field(default_factory=dict)


class Visibility(Record):
    visible: bool = True


class Pointer(Record):
    pointer: str = ""


class ImageChoice(Record):
    source: Index | None = None


class TextureTransform(Record):
    offset: tuple[float, float] = (0, 0)
    rotation: float = 0
    scale: tuple[float, float] = (1, 1)
    tex_coord: Index | None = None


class SpecularGlossiness(Record):
    color: Quadruple = field(default=(1, 1, 1, 1), name="diffuseFactor")
    texture: TextureUse | None = field(default=None, name="diffuseTexture")


class EmissiveStrength(Record):
    emissive_strength: float = 1


class EmissiveMultiplier(Record):
    emissive_multiplier: float = 1


class Transmission(Record):
    transmission_factor: float = 0
    transmission_texture: TextureUse | None = None


class Volume(Record):
    thickness_factor: float = 0
    attenuation_distance: float | None = None
    attenuation_color: Triple = (1, 1, 1)
