"""Which drawables a renderer has, and which draw call each of their parts falls in."""

from ..model import Mesh, Part
from ..model._geometry import Placement
from ._drawable import Drawable
from ._gathering import Gathered, Lot, Watch, bereft
from ._resources import Resources


class Roster:
    def __init__(self, resources: Resources) -> None:
        self.gathered = Gathered()
        self._resources = resources
        self._watches: dict[Drawable, Watch] = {}
        self._lots: dict[tuple[Mesh, bool], Lot] = {}

    def keep(self, drawable: Drawable) -> None:
        """Takes a drawable in, or takes note of its new nodes."""
        if drawable not in self._watches:
            try:
                for entry, part in zip(drawable._entries, drawable._parts, strict=True):
                    self._lot_for(part).entries[entry] = None
            except BaseException:
                self.let_go(drawable)
                raise
        self._watches[drawable] = Watch(
            drawable, [part.nodes for part in drawable._parts] or [drawable.nodes]
        )

    def let_go(self, drawable: Drawable) -> None:
        self._watches.pop(drawable, None)
        for entry, part in zip(drawable._entries, drawable._parts, strict=True):
            key = part.mesh, part.skin is not None
            if key in self._lots and entry in (entries := self._lots[key].entries):
                del entries[entry]
                self.gathered.forget(entry)
                if not entries:
                    del self._lots[key]
                    self._resources.give_back(part.mesh)

    def drawables(self) -> tuple[Drawable, ...]:
        self._let_go_of_the_dead()
        return tuple(self._watches)

    def lots(self) -> list[Lot]:
        self._let_go_of_the_dead()
        return list(self._lots.values())

    def placements(self, among: list[Drawable] | None) -> list[Placement]:
        drawables = self._watches if among is None else among
        return [entry.placement for each in drawables if each._visible for entry in each._entries]

    def _let_go_of_the_dead(self) -> None:
        for drawable in bereft(list(self._watches.values())):
            self.let_go(drawable)

    def _lot_for(self, part: Part) -> Lot:
        mesh, skinned = key = part.mesh, part.skin is not None
        if key not in self._lots:
            blended, solid = mesh.material.alpha_mode == "blend", mesh.mode == "triangles"
            self._lots[key] = Lot(self._resources.take(mesh, skinned), mesh.material.color, blended, solid)
        return self._lots[key]
