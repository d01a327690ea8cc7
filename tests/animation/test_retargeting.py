"""Clips from another file: by name, and onto another body."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rotorkit import Rotor3, Scene, batch, gltf
from rotorkit.animation import Animation, Channel, Clip, Player, Rig
from support.gltf_files import GltfFile

# name: (parent, place in a T pose that faces +z)
BODY = {"hips": (None, (0, 1, 0)), "spine": ("hips", (0, 1.2, 0)), "head": ("spine", (0, 1.6, 0))}
for side, x in (("l", 1), ("r", -1)):
    BODY |= {
        f"thigh.{side}": ("hips", (0.1 * x, 0.9, 0)),
        f"shin.{side}": (f"thigh.{side}", (0.1 * x, 0.5, 0.02)),
        f"foot.{side}": (f"shin.{side}", (0.1 * x, 0.1, 0)),
        f"toes.{side}": (f"foot.{side}", (0.1 * x, 0, 0.1)),
        f"arm.{side}": ("spine", (0.2 * x, 1.4, 0)),
        f"forearm.{side}": (f"arm.{side}", (0.5 * x, 1.4, 0)),
        f"hand.{side}": (f"forearm.{side}", (0.8 * x, 1.4, 0)),
    }
LIMBS = [(parent, name) for name, (parent, _) in BODY.items() if parent not in (None, "hips", "spine")]


@pytest.fixture
def build(tmp_path, rng):
    def body(places=None, rename=str, facing=None, scale=(1, 1, 1)):
        """A model whose nodes are in a random order, and whose joints have random axes."""
        scene, nodes = Scene(), {}
        for name, (parent, place) in BODY.items():
            nodes[name] = scene.add(name, position=(places or {}).get(name, place), rotor=Rotor3.random(rng))
            nodes[name].set_parent(nodes.get(parent), keep_world=True)
        order, file = list(rng.permutation(list(BODY))), GltfFile()
        for name in order:
            children = [order.index(child.name) for child in nodes[name].children]
            pose = {"translation": list(nodes[name].position), "rotation": list(nodes[name].rotor.to_quat())}
            file.add("nodes", name=rename(name), **pose, **({"children": children} if children else {}))
        top = {"rotation": list((facing or Rotor3.identity()).to_quat()), "scale": list(scale)}
        file.json["scenes"] = [{"nodes": [file.add("nodes", children=[order.index("hips")], **top)]}]
        return gltf.load(file.save(tmp_path))

    return body


def dance(model, rng):
    """It bends every joint a little, bobs, and goes 2 forward."""
    channels = []
    for target, node in enumerate(model.nodes[:-1]):
        rotors = batch.compose(node.rotor, batch.from_rotvec(rng.uniform(-0.3, 0.3, (3, 3))))
        channels.append(Channel(target, "rotor", [0, 0.4, 1], rotors))
        if node.name == "hips":
            channels.append(Channel(target, "position", [0, 0.5, 1], [(0, 1, 0), (0, 0.9, 1), (0, 1, 2)]))
    return Animation(Clip(channels, "dance").with_markers({"clap": 0.5}), model.rig)


def points(model, names, rename=str):
    return np.array([model.find(rename(name)).world_position for name in names])


def bones(model, limbs, rename=str):
    starts, ends = zip(*limbs, strict=True)
    return points(model, ends, rename) - points(model, starts, rename)


def degrees_between(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1)))


def test_bind_moves_the_named_nodes_whatever_their_order(build, rng):
    source, model = build(), build()
    animation = dance(source, rng)
    crowd = model.instantiate(2)
    crowd.roots[0].remove()
    player = Player([])
    player.play(player.add(crowd.bind(animation)), start=0.3)
    animation.apply(0.3)
    for name in BODY:
        assert crowd.find(name, 1).rotor.isclose(source.find(name).rotor)
    assert (player.current.name, player.current.clip.markers) == ("dance", {"clap": (0.5,)})


def test_bind_warns_of_missing_names_and_refuses_if_all_are(build, rng):
    source = build()
    animation = dance(source, rng)
    with pytest.warns(UserWarning, match="plays without them: 'head'$") as caught:
        build(rename=lambda name: name.replace("head", "skull")).bind(animation)
    assert caught[0].filename == __file__
    for borrow in (gltf.Model.bind, gltf.Model.retarget):
        with pytest.raises(ValueError, match="none of the nodes that 'dance' moves"):
            borrow(build(rename=lambda name: f"x{name[::-1]}"), animation)
    by_hand = Animation(animation.clip, Rig(source.nodes))
    source.remove()
    with pytest.raises(ValueError, match="have been removed"):
        build().bind(by_hand)


@pytest.mark.parametrize("borrow", [gltf.Model.bind, gltf.Model.retarget])
def test_borrowing_outlives_nodes_that_are_removed_or_moved(borrow, build, rng):
    source, target = build(), build()
    animation = dance(source, rng)
    expected = borrow(target, animation).clip.channels
    source.find("head").set_parent(None)
    target.find("head").remove()
    for _ in range(2):
        for ours, theirs in zip(borrow(target, animation).clip.channels, expected, strict=True):
            assert ours.target == theirs.target
            np.testing.assert_array_equal(ours.values, theirs.values)
        source.remove()


def test_bind_tells_namesakes_apart_by_their_ancestors_and_keeps_the_duration(build):
    def shared(name):
        return "hand" if name.startswith("hand") else name

    scene = Scene()
    arm, tail = scene.add("forearm.r"), scene.add("tail")
    channels = [Channel(1, "position", [0], [(7, 7, 7)]), Channel(2, "position", [3], [(1, 1, 1)])]
    animation = Animation(Clip(channels), Rig([arm, scene.add("hand", arm), tail]))
    for _ in range(4):
        model = build(rename=shared)
        with pytest.warns(UserWarning, match="'tail'"):
            bound = model.bind(animation)
        bound.apply(0)
        assert (model.find("forearm.r").children[0].position, bound.duration) == ((7, 7, 7), 3)


@pytest.mark.parametrize(
    ("facing", "scale"),
    [
        (Rotor3.identity(), 1),
        (Rotor3.from_axis_angle((0, 1, 0), 2), 100),
        (Rotor3.from_axis_angle((0, 1, 0), np.pi), 0.01),
        (Rotor3.from_axis_angle((1, 0, 0), np.pi / 2), 1),
    ],
)
def test_the_same_body_in_other_axes_units_and_facing_does_just_the_same(build, rng, facing, scale):
    source, model = build(), build(facing=facing, scale=[scale] * 3)
    animation = dance(source, rng)
    retargeted = model.retarget(animation)
    assert (retargeted.name, retargeted.duration, retargeted.clip.markers) == ("dance", 1, {"clap": (0.5,)})
    for time in (0, 0.4, 0.5, 1):
        animation.apply(time)
        retargeted.apply(time)
        assert_allclose(points(model, BODY) / scale, facing.apply(points(source, BODY)), atol=1e-9)


@pytest.mark.parametrize("mirror", [1, -1])
def test_other_proportions_and_an_a_pose(build, rng, mirror):
    places = {name: np.multiply(place, (mirror, 1, 1)) for name, (_, place) in BODY.items()}
    for name, place in places.items():
        place[1] = place[1] - 0.4 if place[1] >= 0.9 else 0.3 if name.startswith("shin") else place[1]
        place[1] -= {"for": 0.4, "han": 0.5}.get(name[:3], 0)
    source, model = build(), build(places, str.upper, scale=(mirror, 1, 1))
    lengths = np.linalg.norm(bones(model, LIMBS, str.upper), axis=1)
    feet = [name for name in BODY if name.startswith(("foot", "toes"))]
    floor = points(source, feet)[:, 1]
    animation = dance(source, rng)
    retargeted = model.retarget(animation, {name: name.upper() for name in BODY})
    for time in np.linspace(0, 1, 14):
        animation.apply(time)
        retargeted.apply(time)
        ours = bones(model, LIMBS, str.upper)
        assert degrees_between(ours, bones(source, LIMBS)).max() < 0.1
        assert_allclose(np.linalg.norm(ours, axis=1), lengths, rtol=1e-12)
        lift = (points(source, feet)[:, 1] - floor).min()
        assert (points(model, feet, str.upper)[:, 1] - floor).min() == pytest.approx(lift / 2, abs=3e-3)
    assert model.find("HIPS").world_position.z == pytest.approx(1, abs=0.01)


def test_steps_stay_steps_and_a_node_can_be_left_out(build):
    source, model = build(), build()
    arm = list(source.nodes).index(source.find("arm.l"))
    keys = [source.nodes[arm].rotor, Rotor3.random(1)]
    animation = Animation(Clip([Channel(arm, "rotor", [0, 0.5], keys, "step")]), source.rig)
    rest = points(model, BODY)
    model.retarget(animation).apply(0.4999)
    assert_allclose(points(model, BODY), rest, atol=1e-12)
    without = model.retarget(animation, {"arm.l": None})
    assert "arm.l" not in {model.nodes[channel.target].name for channel in without.clip.channels}
    for names, message in [
        ({"tail": "head"}, "animation's model has no such"),
        ({"head": "tail"}, "this model has no such"),
        ({"arm.l": "head", "arm.r": "head"}, "for two nodes"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.retarget(animation, names)


@pytest.fixture
def character(sample_models):
    folder = sample_models.parent / "characters"
    if not folder.is_dir():
        pytest.skip(f"no public characters in {folder}")
    return lambda name: gltf.load(folder / f"{name}.glb")


def test_knights_clips_on_rogue_are_rogues_own(character):
    knight, rogue = character("Knight"), character("Rogue")
    own = {animation.name: animation for animation in rogue.animations}
    for animation in knight.animations[::8]:
        poses = []
        for each in (own[animation.name], rogue.bind(animation)):
            rogue.rig.reset()
            each.apply(0.3)
            poses.append(rogue.skins[0].joints.world_matrices())
        assert_allclose(*poses, atol=1e-3)


ROGUE = {"pelvis": "hips", "spine_01": "spine", "spine_02": "chest"}
ROBOT = {"pelvis": "hip", "spine_01": "waist", "spine_02": "chest", "neck_01": "neck"}
for side, other in ("lr", "rl"):  # The robot's maker called its left side right.
    for theirs, ours in {"thigh": "upperleg", "calf": "lowerleg", "ball": "toes"}.items():
        ROGUE[f"{theirs}.{side}"] = f"{ours}.{side}"
    for theirs, ours in {"thigh": "thigh", "calf": "leg", "foot": "foot"}.items():
        ROBOT[f"{theirs}.{side}"] = f"{other}-{ours}"
    ROBOT |= {f"upperarm.{side}": f"{other}-arm", f"lowerarm.{side}": f"{other}-forearm"}


@pytest.mark.parametrize("guesses", [False, True])
@pytest.mark.parametrize(("name", "names"), [("Rogue", ROGUE), ("robot", ROBOT)])
def test_the_mannequins_clips_on_other_characters(character, name, names, guesses):
    def names_here(theirs):
        return names.get(theirs, theirs)

    mannequin, model = character("mannequiny"), character(name)
    chains = [("thigh", "calf"), ("calf", "foot"), ("upperarm", "lowerarm")]
    chains += [("lowerarm", "hand")] if name == "Rogue" else []
    limbs = [(f"{a}.{side}", f"{b}.{side}") for a, b in chains for side in "lr"] + [("spine_01", "spine_02")]
    for part in model.parts:
        part.nodes.visible = part.skin is not None  # Weapons hang lower than feet.
    floor = model.bounds()[0].y
    lengths = [
        np.linalg.norm(each, axis=1).sum()
        for each in (bones(model, limbs[:4], names_here), bones(mannequin, limbs[:4]))
    ]
    legs = lengths[0] / lengths[1]
    for animation in (mannequin.animations[0], mannequin.animations[5]):
        retargeted = model.retarget(animation, None if guesses else names)
        for time in np.linspace(0, animation.duration, 9):
            animation.apply(time)
            retargeted.apply(time)
            ours = bones(model, limbs, names_here)
            assert degrees_between(ours, bones(mannequin, limbs)).max() < 3
            # The run's own feet dip below the ground, by up to 0.2.
            assert model.bounds()[0].y - floor == pytest.approx(mannequin.bounds()[0].y * legs, abs=0.025)
            assert animation.name.startswith("run") or abs(model.bounds()[0].y - floor) < 0.03
