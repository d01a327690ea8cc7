"""A model as text, for --tree."""

from collections import Counter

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
        for node in root.walk():
            depth = depths[node] = depths[node.parent] + 1
            note = f"  ({', '.join(notes[node])})" if notes[node] else ""
            lines.append(f"{'  ' * min(depth, DEEPEST_INDENT)}{indices[node]} {label(node.name)}{note}")
    lines.append(f"Clips: {len(animations)}")
    for index, animation in enumerate(animations):
        channels = counted(len(animation.clip.channels), "channels")
        lines.append(f"  {index} {label(animation.name)}  ({animation.duration:.2f} s, {channels})")
    return "\n".join(lines)


def counted(number: int, things: str) -> str:
    return f"{number:,} {things.removesuffix('s') if number == 1 else things}"


def _notes(model: gltf.Model) -> dict[Node, list[str]]:
    drawn: dict[Node, Counter[str]] = {node: Counter() for node in model.nodes}
    for part in model.parts:
        for node in part.nodes:
            drawn[node][part.mesh.mode] += len(part.mesh.indices)
    notes = {node: [counted(number, mode) for mode, number in modes.items()] for node, modes in drawn.items()}
    for node in {part.nodes[0] for part in model.parts if part.skin}:
        notes[node].append("skinned")
    for index, weights in model.morph_weights.items():
        notes[model.nodes[index]].append(counted(weights.shape[1], "morph targets"))
    for node in {joint for skin in model.skins for joint in skin.joints}:
        notes[node].append("joint")
    return notes
