"""The renderer while things are born, hidden, moved and removed."""

import gc
import tracemalloc
from collections import Counter

import moderngl
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from rotorkit import OrbitCamera, Rotor3, Scene, gltf
from rotorkit.animation import Player
from rotorkit.model import Material, Mesh, Part, Texture, raycast
from rotorkit.render import Renderer, RenderTarget
from support.figures import assert_same_hit, figure, figure_surfaces, is_shown, plain_ray, rigid_surface
from support.memory import bytes_in_use

SIZE = (96, 96)
CAMERA = OrbitCamera(distance=12, viewport=SIZE)


@pytest.fixture
def renderer(gl):
    renderer = Renderer(gl)
    yield renderer
    renderer.release()


@pytest.fixture
def shoot(gl):
    target = RenderTarget(gl, SIZE, samples=0)

    def shoot(renderer, camera=CAMERA):
        target.clear()
        renderer.render(camera)
        assert gl.error == "GL_NO_ERROR"
        return np.asarray(target.to_image()).astype(int)

    yield shoot
    target.release()


@pytest.fixture
def calls(monkeypatch):
    """Counts draw calls, drawn instances, and the GL objects that are made and released."""
    counts = Counter()

    def count(owner, method, name):
        original = getattr(owner, method)

        def counted(*args, **keywords):
            counts.update({name: 1, "instances": keywords.get("instances", 0)})
            return original(*args, **keywords)

        monkeypatch.setattr(owner, method, counted)

    count(moderngl.VertexArray, "render", "draws")
    for method in ("buffer", "texture", "program", "vertex_array"):
        count(moderngl.Context, method, "made")
    for kind in (moderngl.Buffer, moderngl.Texture, moderngl.Program, moderngl.VertexArray):
        count(kind, "release", "released")
    return counts


class Unculled:
    """Stands in for a renderer's gathered frame, and makes every view infinitely unsure."""

    def __init__(self, gathered):
        self.gathered = gathered

    def __getattr__(self, name):
        return getattr(self.gathered, name)

    def arrange(self, clip, scope):
        return self.gathered.arrange(clip, np.full((4, 4), 1e200))


def assert_culling_changes_no_pixel(renderer, shoot, camera):
    culled, roster = shoot(renderer, camera), renderer._roster
    roster.gathered = Unculled(roster.gathered)
    assert_array_equal(culled, shoot(renderer, camera))
    roster.gathered = roster.gathered.gathered
    return culled


def random_camera(rng):
    camera = OrbitCamera(rng.uniform(-3, 3, 3), rng.uniform(2, 10), SIZE)
    camera.rotor, camera.orthographic = Rotor3.random(rng), bool(rng.random() < 0.3)
    return camera


class Life:
    """Random events in a scene, which also keep what the reference needs."""

    def __init__(self, renderer, rng):
        self.renderer, self.rng, self.scene = renderer, rng, Scene()
        self.template, self.crate = figure(unlit=True), Mesh.box(material=Material((0, 1, 0), unlit=True))
        self.models, self.crates = [], []
        self.crate_drawable = renderer.add(self.crate, [])

    def any_node(self):
        nodes = list(self.scene) or [self.scene.add()]
        return nodes[self.rng.integers(len(nodes))]

    def spawn_figures(self):
        model = self.template.instantiate(int(self.rng.integers(1, 4)), self.scene)
        model.roots.positions = self.rng.uniform(-4, 4, (model.count, 3))
        model.roots.scales = self.rng.choice([-1, 1, 1.5], (model.count, 3))
        player = Player(model.animations)
        player.play("sway", start=self.rng.random(model.count))
        self.models.append((model, player, self.renderer.add(model)))

    def spawn_crate(self):
        parent = self.any_node() if self.rng.random() < 0.5 else None
        self.show_crate(self.scene.add("", parent, self.rng.uniform(-3, 3, 3), Rotor3.random(self.rng)))

    def clone_crate(self):
        for crate in [crate for crate in self.crates if crate.is_alive][:1]:
            twin = crate.clone()
            twin.translate(self.rng.normal(size=3))
            self.show_crate(twin)

    def show_crate(self, node):
        self.crates.append(node)
        if self.rng.random() < 0.5:
            self.crate_drawable.nodes = self.crate_drawable.nodes.alive() + node
        else:
            self.renderer.add(self.crate, node)

    def hide(self):
        node = self.any_node()
        node.visible = not node.visible

    def reparent(self):
        node, parent = self.any_node(), self.any_node()
        # The reference would not know where a removed joint had last hung.
        if node.name in ("", "figure", "hat") and node is not parent and node not in parent.ancestors():
            node.parent = parent

    def remove(self):
        self.any_node().remove()

    def remove_drawable(self):
        if len(self.models) > 3:
            self.renderer.remove(self.models.pop(0)[2])

    def step(self):
        events = [self.spawn_figures, self.spawn_crate, self.clone_crate, self.hide, self.remove_drawable]
        for event in self.rng.choice([*events, self.reparent, self.remove], 3):
            event()
        for _, player, _ in self.models:
            player.update(self.rng.random() * 0.3)

    def surfaces(self):
        crates = [rigid_surface(self.crate, node) for node in self.crates if is_shown(node)]
        return crates + [surface for model, _, _ in self.models for surface in figure_surfaces(model)]


@pytest.mark.parametrize("seed", range(3))
def test_a_random_life_looks_and_is_hit_as_its_surfaces_one_by_one(gl, renderer, shoot, seed):
    rng, plain, origin = np.random.default_rng(seed), Renderer(gl), Scene().add()
    life, covered, hits = Life(renderer, rng), 0, 0
    for _ in range(30):
        life.step()
        surfaces, camera = life.surfaces(), random_camera(rng)
        for _, mesh, vertices, mirrored in surfaces:
            plain.add(
                Mesh(vertices, mesh.indices[:, :: -1 if mirrored else 1], material=mesh.material), origin
            )
        picture = assert_culling_changes_no_pixel(renderer, shoot, camera)
        assert (picture != shoot(plain, camera)).any(axis=2).sum() <= 3  # A pixel may lie on an edge.
        covered += picture.any(axis=2).mean()
        for drawable in plain.drawables:
            plain.remove(drawable)
        items = [model for model, _, _ in life.models] + [
            Part(life.crate, node) for node in life.crates if node.is_alive
        ]
        for _, _, vertices, _ in surfaces[::3]:
            start = rng.normal(size=3) * 6
            ray = start, vertices.mean(axis=0) + rng.normal(size=3) * 0.2 - start
            expected = plain_ray(surfaces, *ray)
            assert_same_hit(renderer.pick(*ray), expected)
            assert_same_hit(raycast(items, *ray), expected)
            hits += expected is not None
    plain.release()
    assert covered > 1
    assert hits > 20


@pytest.mark.parametrize("skinning", ["matrix", "rotor"])
def test_culling_changes_no_pixel_in_wild_poses(renderer, shoot, calls, rng, skinning):
    crowd = figure().instantiate(12)
    specks = crowd.scene.add_many([-1] * 900)
    renderer.add(crowd)
    renderer.add(Mesh([(0, 0, 0)], mode="points"), specks[:300])
    for color, nodes in [((1, 0, 0, 0.5), specks[300:600]), ((0, 0, 1, 0.5), specks[600:])]:
        renderer.add(Mesh.box(material=Material(color, alpha_mode="blend")), nodes)
    renderer.skinning = skinning
    for _ in range(12):
        crowd.nodes.rotors, crowd.nodes.positions = rng.normal(size=(84, 4)), rng.normal(size=(84, 3))
        crowd.nodes.scales = rng.uniform(0.6, 1.3, (84, 3)) * rng.choice([-1, 1, 1], (84, 3))
        crowd.roots.positions, specks.positions = rng.normal(size=(12, 3)) * 6, rng.normal(size=(900, 3)) * 9
        crowd.morph_weights[1][:] = rng.uniform(-4, 4, (12, 1))
        assert_culling_changes_no_pixel(renderer, shoot, random_camera(rng))
    assert calls["instances"] < 12 * 924 * 1.3, "most of the culled half is to be out of view"


def test_one_draw_call_for_each_mesh_however_it_was_added(renderer, shoot, calls):
    template, scene, box = figure(), Scene(), Mesh.box()
    for _ in range(20):
        renderer.add(template.instantiate(1, scene))
    renderer.add(template.instantiate(5, scene))
    for index in range(1000):
        renderer.add(box, scene.add(position=(0, 0, 0 if index % 2 else 1e3)))
    shoot(renderer)
    assert (calls["draws"], calls["instances"]) == (3, 25 + 25 + 500)


def test_two_of_three_foxes_play_on(renderer, shoot, sample_models):
    fox = gltf.load(sample_models / "khronos" / "Fox.glb")
    pictures = []
    for places, removed in [([-60, 0, 60], [1]), ([-60, 60], [])]:
        foxes = fox.instantiate(len(places), Scene())
        foxes.roots.positions = np.outer(places, (1, 0, 0))
        player, drawable = Player(foxes.animations), renderer.add(foxes)
        player.play("Run")
        still = shoot(renderer, OrbitCamera((0, 40, 0), 300, SIZE))
        foxes.roots[removed].remove()
        player.update(0.3)
        pictures.append(shoot(renderer, OrbitCamera((0, 40, 0), 300, SIZE)))
        renderer.remove(drawable)
    assert_array_equal(*pictures)
    assert (pictures[1] != still).any()


def test_a_model_that_comes_back_needs_no_new_upload_or_shader(renderer, shoot, calls):
    template, scene = figure(), Scene()
    for round_number in range(4):
        model = template.instantiate(1, scene)
        drawable = renderer.add(model)
        assert shoot(renderer).any()
        model.remove()
        assert renderer.drawables == ()
        if round_number % 2:
            renderer.remove(drawable)
        assert not shoot(renderer).any()
        assert bool(calls.pop("made", 0)) == (round_number == 0)


def test_a_meshs_instances_come_and_go_with_their_colours(renderer, shoot):
    scene, mesh = Scene(), Mesh.box(2, material=Material(unlit=True))
    left, right = (scene.add(position=(x, 0, 0)) for x in (-2, 2))
    drawable = renderer.add(mesh, scene.group([]), colors=(1, 0, 0))

    def colours():
        return shoot(renderer)[48, [28, 68]].tolist()

    assert (colours(), renderer.drawables) == ([[0, 0, 0]] * 2, (drawable,))
    drawable.nodes = [left]
    assert colours() == [[255, 0, 0], [0, 0, 0]]
    drawable.colors = [(0, 1, 0)]
    drawable.nodes = [right, left]
    assert colours() == [[0, 255, 0], [255, 255, 255]]
    drawable.nodes.remove()
    assert (colours(), renderer.drawables) == ([[0, 0, 0]] * 2, ())
    drawable.nodes += scene.add(position=(2, 0, 0))
    assert (colours(), renderer.drawables) == ([[0, 0, 0], [255, 255, 255]], (drawable,))
    renderer.remove(drawable)
    drawable.nodes = scene.add()
    assert renderer.drawables == ()
    with pytest.raises(TypeError, match="fixed"):
        renderer.add(figure()).nodes = []


def test_pick_among_some_drawables_and_within_a_distance(renderer, gl):
    scene, box, ray = Scene(), Mesh.box(), ((0, 0, 9), (0, 0, -1))
    near, far = (renderer.add(box, scene.add(position=(0, 0, z))) for z in (3, 0))
    assert [renderer.pick(*ray, among).distance for among in (None, [far], far, [far, near])] == [
        5.5,
        8.5,
        8.5,
        5.5,
    ]
    assert renderer.pick(*ray, []) is renderer.pick(*ray, max_distance=5) is None
    with pytest.raises(ValueError, match="not in this renderer"):
        Renderer(gl).pick(*ray, among=[near])


def test_what_is_removed_after_an_upload_is_not_drawn(renderer, shoot, calls):
    scene, box = Scene(), Mesh.box()
    drawables = [renderer.add(mesh, scene.add()) for mesh in (box, box, Mesh.sphere())]
    shoot(renderer)
    calls.clear()
    while len(drawables) > 1:
        renderer.remove(drawables.pop())
    renderer.draw(CAMERA)
    assert calls["instances"] == 1


def test_memory_and_gl_objects_are_flat_over_100_000_births_and_deaths(renderer, shoot, calls):
    scene, template, box = Scene(), figure(), Mesh.box(0.01)
    bullets = renderer.add(box, scene.add_many([-1] * 2000))

    def live(frames):
        for _ in range(frames):
            bullets.nodes[:1000].remove()
            bullets.nodes = bullets.nodes.alive() + scene.add_many([-1] * 1000)
            model, debris = template.instantiate(1, scene), scene.add()
            renderer.add(model)
            renderer.add(
                Mesh.box(material=Material(texture=Texture(np.zeros((32, 32, 3), np.uint8)))), debris
            )
            shoot(renderer)
            assert renderer.pick((0, 0, 9), (0, 0, -1))
            model.remove()
            debris.remove()
        gc.collect()
        shoot(renderer)
        return bytes_in_use(), calls["made"] - calls["released"]

    live(2)
    tracemalloc.start()
    try:
        before, after = live(10), live(100)
    finally:
        tracemalloc.stop()
    assert after[0] - before[0] < 5000
    assert after[1] == before[1]
