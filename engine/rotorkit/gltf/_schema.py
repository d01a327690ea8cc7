"""The parts of the glTF 2.0 JSON that are read. Anything else in a file is passed over."""

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta, Raw, Struct, field

Index: TypeAlias = Annotated[int, Meta(ge=0, le=2**53)]
Triple: TypeAlias = tuple[float, float, float]
Quadruple: TypeAlias = tuple[float, float, float, float]


class Record(Struct, rename="camel", gc=False):
    pass


class Asset(Record):
    version: str | float = ""
    min_version: str | None = None


class Survey(Record):
    """What decides whether the rest is worth reading. It fits glTF 1.0 too, whose nodes are a mapping."""

    asset: Asset | None = None
    extensions_required: list[str] = field(default_factory=list)
    nodes: list[Record] | dict[str, Record] = field(default_factory=list)


class Buffer(Record):
    byte_length: Index
    uri: str | None = None


class BufferView(Record):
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


class Accessor(Record):
    component_type: int
    count: Index
    type: Literal["SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"]
    buffer_view: Index | None = None
    byte_offset: Index = 0
    normalized: bool = False
    sparse: Sparse | None = None


class Image(Record):
    uri: str | None = None
    buffer_view: Index | None = None


class Sampler(Record):
    mag_filter: int | None = None
    min_filter: int | None = None
    wrap_s: int = 10497
    wrap_t: int = 10497


class ImageChoice(Record):
    source: Index | None = None


class TextureExtensions(Record):
    webp: ImageChoice | None = field(default=None, name="EXT_texture_webp")


class Texture(Record):
    sampler: Index | None = None
    source: Index | None = None
    extensions: TextureExtensions = field(default_factory=TextureExtensions)


class TextureTransform(Record):
    offset: tuple[float, float] = (0, 0)
    rotation: float = 0
    scale: tuple[float, float] = (1, 1)
    tex_coord: Index | None = None


class TextureUseExtensions(Record):
    transform: TextureTransform | None = field(default=None, name="KHR_texture_transform")


class TextureUse(Record):
    index: Index
    tex_coord: Index = 0
    extensions: TextureUseExtensions = field(default_factory=TextureUseExtensions)


class MetallicRoughness(Record):
    color: Quadruple = field(default=(1, 1, 1, 1), name="baseColorFactor")
    texture: TextureUse | None = field(default=None, name="baseColorTexture")


class SpecularGlossiness(Record):
    color: Quadruple = field(default=(1, 1, 1, 1), name="diffuseFactor")
    texture: TextureUse | None = field(default=None, name="diffuseTexture")


class MaterialExtensions(Record):
    unlit: Record | None = field(default=None, name="KHR_materials_unlit")
    glossy: SpecularGlossiness | None = field(default=None, name="KHR_materials_pbrSpecularGlossiness")


class Material(Record):
    name: str | None = None
    pbr_metallic_roughness: MetallicRoughness = field(default_factory=MetallicRoughness)
    emissive_factor: Triple = (0, 0, 0)
    emissive_texture: Record | None = None
    alpha_mode: Literal["OPAQUE", "MASK", "BLEND"] = "OPAQUE"
    alpha_cutoff: float = 0.5
    double_sided: bool = False
    extensions: MaterialExtensions = field(default_factory=MaterialExtensions)


class Primitive(Record):
    attributes: dict[str, Index]
    indices: Index | None = None
    material: Index | None = None
    mode: Annotated[int, Meta(ge=0, le=6)] = 4
    targets: list[dict[str, Index]] = field(default_factory=list)


class Mesh(Record):
    name: str | None = None
    primitives: list[Primitive] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)


class Skin(Record):
    joints: Annotated[list[Index], Meta(min_length=1)]
    inverse_bind_matrices: Index | None = None


class Node(Record):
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


class Scene(Record):
    nodes: tuple[Index, ...] = ()


class AnimationSampler(Record):
    input: Index
    output: Index
    interpolation: Literal["LINEAR", "STEP", "CUBICSPLINE"] = "LINEAR"


class AnimationTarget(Record):
    path: str
    node: Index | None = None


class AnimationChannel(Record):
    sampler: Index
    target: AnimationTarget


class Animation(Record):
    name: str | None = None
    channels: list[AnimationChannel] = field(default_factory=list)
    samplers: list[AnimationSampler] = field(default_factory=list)


class Document(Record):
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
