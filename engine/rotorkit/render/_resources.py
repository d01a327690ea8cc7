"""A renderer's GPU objects. Each mesh and texture is uploaded once, however often it is shown or added."""

import weakref
from collections import Counter

import moderngl

from ..model import Mesh, Texture
from ._painting import Painter, Programs
from ._uploads import Geometry, upload_texture

# What nothing shows stays on the GPU while the mesh itself exists, since it may come back, up to this much.
MOST_IDLE_BYTES = 256 << 20
MOST_IDLE_MESHES = 1024


class Resident:
    """One mesh on the GPU. It does not keep the mesh alive."""

    def __init__(self, geometry: Geometry, textures: list[Texture]) -> None:
        self.geometry, self.textures = geometry, textures
        self.painters: dict[bool, Painter] = {}  # by whether it is skinned
        self.users = 0


class Resources:
    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self.programs = Programs(ctx)
        self._residents: dict[weakref.ref[Mesh], Resident] = {}
        self._textures: dict[Texture, moderngl.Texture] = {}
        self._texture_users: Counter[Texture] = Counter()
        self._idle: dict[weakref.ref[Mesh], int] = {}  # their bytes, the longest idle first
        self._idle_bytes = 0
        self._collected: list[weakref.ref[Mesh]] = []  # Any thread may add one, so they are freed later.

    def take(self, mesh: Mesh, skinned: bool) -> Painter:
        """Each call is to be matched by one of `give_back`."""
        key = weakref.ref(mesh, self._collected.append)
        if key not in self._residents:
            self._residents[key] = self._upload(mesh)
        resident = self._residents[key]
        if skinned not in resident.painters:
            resident.painters[skinned] = Painter(mesh, skinned, resident.geometry, self._textures)
        resident.users += 1
        self._idle_bytes -= self._idle.pop(key, 0)
        return resident.painters[skinned]

    def give_back(self, mesh: Mesh) -> None:
        key = weakref.ref(mesh, self._collected.append)
        resident = self._residents[key]
        resident.users -= 1
        if not resident.users:
            # Once the mesh is gone a reference equals only itself, so both dicts need the very same one.
            self._residents[key] = self._residents.pop(key)
            self._idle[key] = resident.geometry.size + sum(each.pixels.nbytes for each in resident.textures)
            self._idle_bytes += self._idle[key]
        self.tidy()

    def tidy(self) -> None:
        while self._collected:
            self._free(self._collected.pop())
        while self._idle_bytes > MOST_IDLE_BYTES or len(self._idle) > MOST_IDLE_MESHES:
            self._free(next(iter(self._idle)))

    def release(self) -> None:
        for key in list(self._residents):
            self._free(key)
        self.programs.release()

    def _upload(self, mesh: Mesh) -> Resident:
        textures = [each for each in (mesh.material.texture, mesh.material.emissive_texture) if each]
        resident = Resident(Geometry(self.ctx, mesh), textures)
        for texture in resident.textures:
            if texture not in self._textures:
                self._textures[texture] = upload_texture(self.ctx, texture)
            self._texture_users[texture] += 1
        return resident

    def _free(self, key: weakref.ref[Mesh]) -> None:
        if (resident := self._residents.pop(key, None)) is None:
            return
        self._idle_bytes -= self._idle.pop(key, 0)
        resident.geometry.release()
        for painter in resident.painters.values():
            painter.release()
        for texture in resident.textures:
            self._texture_users[texture] -= 1
            if not self._texture_users[texture]:
                del self._texture_users[texture]
                self._textures.pop(texture).release()
