"""A model as text, for --tree."""

import json
from collections import Counter, defaultdict

from rotorkit import Node, gltf
from rotorkit.animation import Animation

from ._files import label

DEEPEST_INDENT = 40


def format_model(model: gltf.Model, animations: list[Animation]) -> str:
    """Each node with its index and what it carries, then each clip."""
    indices = {node: index for index, node in enumerate(model.nodes)}
    notes = _notes(model)
    lines = [f"Nodes: {len(indices)}"]
    depths: dict[Node | None, int] = {None: 0}
    for root in model.scene.roots:
        for node in filter(indices.__contains__, root.walk()):
            depth = depths[node] = depths[node.parent] + 1
            note = f"  ({', '.join(notes[node])})" if notes[node] else ""
            lines.append(f"{'  ' * min(depth, DEEPEST_INDENT)}{indices[node]} {label(node.name)}{note}")
    if len(model.file_scenes) > 1:
        lines.append(f"Scenes: {len(model.file_scenes)}")
        lines += [f"  {index} {label(name)}" for index, name in enumerate(model.file_scenes)]
    lines.append(f"Clips: {len(animations)}")
    for index, animation in enumerate(animations):
        channels = counted(len(animation.clip.channels), "channels")
        lines.append(f"  {index} {label(animation.name)}  ({animation.duration:.2f} s, {channels})")
    return "\n".join(lines)


def counted(number: int, things: str) -> str:
    return f"{number:,} {things.removesuffix('s') if number == 1 else things}"


def _notes(model: gltf.Model) -> dict[Node, list[str]]:
    drawn: dict[Node, Counter[str]] = {node: Counter() for node in model.nodes}
    instances: dict[Node, set[Node]] = defaultdict(set)
    for part in model.parts:
        for node in part.nodes:
            owner = node if node in drawn or node.parent is None else node.parent
            drawn[owner][part.mesh.mode] += len(part.mesh.indices)
            if owner != node:
                instances[owner].add(node)
    notes = {node: [counted(number, mode) for mode, number in modes.items()] for node, modes in drawn.items()}
    for node, repeats in instances.items():
        notes[node].append(f"in {counted(len(repeats), 'instances')}")
    for node in {part.nodes[0] for part in model.parts if part.skin}:
        notes[node].append("skinned")
    for index, weights in model.morph_weights.items():
        notes[model.nodes[index]].append(counted(weights.shape[1], "morph targets"))
    for node in {joint for skin in model.skins for joint in skin.joints}:
        notes[node].append("joint")
    for node in notes:
        notes[node] += ["hidden"] * (not node.visible)
    for node, extras in model.extras.items():
        notes[node].append(f"extras {label(json.dumps(extras, ensure_ascii=False))}")
    return notes
