"""How a surface looks."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Final, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import frozen_array
from .._core._checks import check_choice, check_kind, finite_number
from .._core._saving import Saved
from .._core._types import VectorLike

Wrap: TypeAlias = Literal["repeat", "clamp", "mirror"]
Filter: TypeAlias = Literal["nearest", "linear"]
AlphaMode: TypeAlias = Literal["opaque", "mask", "blend"]


class Texture(Saved):
    """An sRGB image and how to sample it.

    `pixels` is (height, width, 3 or 4) bytes with the top row first, where v is 0; an RGB or RGBA Pillow
    image will do. `wrap` is for u and for v. `mipmap_filter` chooses between mipmap levels, and None
    turns them off.
    """

    __module__ = "rotorkit.model"
    _VALUES = ("wrap", "mag_filter", "min_filter", "mipmap_filter")
    _ARRAYS = ("pixels",)

    def __init__(
        self,
        pixels: ArrayLike,
        *,
        wrap: tuple[Wrap, Wrap] = ("repeat", "repeat"),
        mag_filter: Filter = "linear",
        min_filter: Filter = "linear",
        mipmap_filter: Filter | None = "linear",
    ) -> None:
        if isinstance(wrap, str) or len(wrap) != 2:
            raise TypeError("wrap must be a pair: one mode for u and one for v")
        for mode in wrap:
            check_choice("wrap", mode, get_args(Wrap))
        check_choice("mag_filter", mag_filter, get_args(Filter))
        check_choice("min_filter", min_filter, get_args(Filter))
        if mipmap_filter is not None:
            check_choice("mipmap_filter", mipmap_filter, get_args(Filter))
        self.pixels: Final = frozen_array("pixels", pixels, np.uint8, None, None, None)
        if not self.pixels.size or self.pixels.shape[2] not in (3, 4):
            raise ValueError(f"pixels must have the shape (height, width, 3 or 4), not {self.pixels.shape}")
        self.wrap: Final = (wrap[0], wrap[1])
        self.mag_filter: Final = mag_filter
        self.min_filter: Final = min_filter
        self.mipmap_filter: Final = mipmap_filter

    def __repr__(self) -> str:
        return f"<Texture: {self.pixels.shape[1]} x {self.pixels.shape[0]}>"


@dataclass(frozen=True)
class Material(Saved):
    """A base colour and how it is drawn. Colours are linear RGB or RGBA from 0 to 1, as in glTF.

    The colour is multiplied by the texture, the vertex colours and the instance's colour. `alpha_mode`
    "opaque" ignores alpha, "mask" cuts away what is below `alpha_cutoff`, and "blend" is see-through.
    `emissive` is light that the surface gives off itself, times `emissive_texture` if there is one. It may
    be above 1, to brighten a dim texture. An `unlit` material shows its base colour alone.
    """

    __module__ = "rotorkit.model"
    _VALUES = (
        "color",
        "texture",
        "alpha_mode",
        "alpha_cutoff",
        "double_sided",
        "unlit",
        "emissive",
        "name",
        "emissive_texture",
    )

    color: VectorLike = (1.0, 1.0, 1.0, 1.0)
    texture: Texture | None = None
    _: KW_ONLY
    alpha_mode: AlphaMode = "opaque"
    alpha_cutoff: float = 0.5
    double_sided: bool = False
    unlit: bool = False
    emissive: VectorLike = (0.0, 0.0, 0.0)
    name: str = ""
    emissive_texture: Texture | None = None

    def __post_init__(self) -> None:
        for name in ("texture", "emissive_texture"):
            if getattr(self, name) is not None:
                check_kind(name, getattr(self, name), Texture)
        check_choice("alpha_mode", self.alpha_mode, get_args(AlphaMode))
        finite_number("alpha_cutoff", self.alpha_cutoff)
        color = to_rgba("color", frozen_array("color", tuple(self.color), np.float64, None))
        emissive = frozen_array("emissive", tuple(self.emissive), np.float64, 3)
        object.__setattr__(self, "color", tuple(color.tolist()))
        object.__setattr__(self, "emissive", tuple(emissive.tolist()))


def to_rgba(name: str, colors: NDArray[Any]) -> NDArray[Any]:
    """Read-only colours with four components, from three or four."""
    if colors.shape[-1:] not in ((3,), (4,)):
        raise ValueError(f"{name} must be RGB or RGBA, not of shape {colors.shape}")
    rgba = np.ones((*colors.shape[:-1], 4), colors.dtype)
    rgba[..., : colors.shape[-1]] = colors
    rgba.flags.writeable = False
    return rgba
