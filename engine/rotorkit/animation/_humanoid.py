"""The usual spellings of a two-legged body's joints."""

import re

from ._skeleton import Skeleton

SYNONYMS = {
    "hips": "hip pelvis",
    "spine": "spine1 waist abdomen",
    "chest": "spine2 torso",
    "neck": "neck1",
    "head": "",
    "shoulder": "clavicle collar",
    "upperarm": "arm uparm",
    "forearm": "lowerarm elbow",
    "hand": "",
    "thigh": "upperleg upleg",
    "shin": "lowerleg calf leg knee",
    "foot": "ankle",
    "toes": "toe toebase ball",
}
PARTS = {word: part for part, others in SYNONYMS.items() for word in (part, *others.split())}
SIDES = {"l": -1, "left": -1, "r": 1, "right": 1}
FILLERS = {"def", "bip", "b", "bone", "joint"}


def guess_pairs(theirs: Skeleton, ours: Skeleton, swaps_sides: bool = False) -> dict[int, int]:
    mine = _parts(ours)
    wanted = {(part, -side if swaps_sides else side): joint for (part, side), joint in _parts(theirs).items()}
    return {joint: mine[key] for key, joint in wanted.items() if key in mine}


def _parts(skeleton: Skeleton) -> dict[tuple[str, int], int]:
    """By (part, side). Of two that are spelt alike, the one with more below it."""
    found: dict[tuple[str, int], int] = {}
    for joint in skeleton.order:
        name = skeleton.names[joint].rpartition(":")[2]  # as in "mixamorig:LeftArm"
        words = [word.lower().lstrip("0") for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", name)]
        part = PARTS.get("".join(word for word in words if word not in SIDES and word not in FILLERS))
        key = (part or "", sum(SIDES.get(word, 0) for word in words))
        if part and (key not in found or len(skeleton.subtree(joint)) > len(skeleton.subtree(found[key]))):
            found[key] = joint
    return found
