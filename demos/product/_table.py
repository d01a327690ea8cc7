"""The multiplication table, with the working of any cell played out above it."""

import math
from functools import cache, partial

from rotorkit.app import Canvas, Page, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, PINK, WHITE, YELLOW, faded

from .._diagrams import Sheet
from ..reflect import Readout
from ._swaps import ELEMENTS, QUATERNIONS, Step, work_out

STEP_SECONDS, REST_SECONDS = 1.1, 2.2
TOP, BOTTOM = 0.74, 0.14  # of the table, as shares of the stage's height


@cache
def worked(left: str, right: str, as_quaternions: bool) -> tuple[list[Step], str]:
    return work_out(left, right, QUATERNIONS if as_quaternions else ELEMENTS)


class Table(Page):
    tab = "Table"
    title = "Two rules fill the table"
    about = (
        "A unit vector times itself is 1, and swapping two different ones costs a sign. Brackets never "
        "matter. In space that gives the planes yz, zx and xy, which square to −1, and the volume xyz. "
        "The quaternions' i, j and k are those planes, backwards."
    )
    mouse_help = (("click", "pick a product"),)
    bindings = {}  # noqa: RUF012

    def reset(self) -> None:
        self.camera.orthographic = True
        self.look(1)
        self.as_quaternions = False
        self.pick(5, 4)
        self.add_keys("row", {"up": partial(self.shift, -1, 0), "down": partial(self.shift, 1, 0)})
        self.add_keys("column", {"left": partial(self.shift, 0, -1), "right": partial(self.shift, 0, 1)})
        self.add_keys("quaternions or all", {"q": self.switch})

    @property
    def names(self) -> list[str]:
        return list(QUATERNIONS if self.as_quaternions else ELEMENTS)

    def pick(self, row: int, column: int) -> None:
        self.row, self.column, self.picked_at = row, column, self.time

    def shift(self, rows: int, columns: int) -> None:
        self.pick((self.row + rows) % len(self.names), (self.column + columns) % len(self.names))

    def switch(self) -> None:
        self.as_quaternions = not self.as_quaternions
        self.pick(*((1, 2) if self.as_quaternions else (5, 4)))

    def on_click(self, x: float, y: float) -> None:
        """A cell picks both elements, and a heading one."""
        (left, top), (width, height) = self.cell(0, 0), self.cell_size()
        row, column = round((top - y) / height), round((x - left) / width)
        if all(-1 <= index < len(self.names) for index in (row, column)):
            self.pick(self.row if row < 0 else row, self.column if column < 0 else column)

    on_double_click = on_click

    @property
    def animated(self) -> bool:
        return True

    def working(self) -> tuple[list[Step], str]:
        return worked(self.names[self.row], self.names[self.column], self.as_quaternions)

    def progress(self) -> tuple[int, float]:
        """The step that is under way, and how far its letters have moved."""
        count = len(self.working()[0])
        now = (self.time - self.picked_at) % (count * STEP_SECONDS + REST_SECONDS) / STEP_SECONDS
        if now >= count:
            return count - 1, 1.0
        return int(now), (1 - math.cos(math.pi * min(now % 1 / 0.6, 1))) / 2

    def cell_size(self) -> tuple[float, float]:
        (width, height), count = self.camera.viewport, len(self.names) + 1
        return min(0.94 * width, 1.1 * height) / count, (TOP - BOTTOM) * height / count

    def cell(self, row: int, column: int) -> tuple[float, float]:
        """The pixel in the middle of a cell. The headings are row and column -1."""
        (width, height), (across, down) = self.camera.viewport, self.cell_size()
        return width / 2 + (column + 0.5 - (len(self.names) - 1) / 2) * across, TOP * height - (
            row + 1.5
        ) * down

    def draw(self, canvas: Canvas) -> None:
        sheet, names, (across, down) = Sheet(canvas), self.names, self.cell_size()
        for index, name in enumerate(names):
            letters = f" = {QUATERNIONS[name]}" if self.as_quaternions and index else ""
            sheet.write(*self.cell(index, -1), name + letters, ORANGE)
            sheet.write(*self.cell(-1, index), name, BLUE)
            for column, other in enumerate(names):
                product = worked(name, other, self.as_quaternions)[1]
                color = YELLOW if (index, column) == (self.row, self.column) else WHITE
                color = PINK if product == "−1" and color == WHITE else color
                sheet.write(*self.cell(index, column), product, color, small=not self.as_quaternions)
        (left, top), (right, bottom) = self.cell(0, 0), self.cell(len(names) - 1, len(names) - 1)
        middle = (left + right) / 2, (top + bottom) / 2
        for index in range(len(names)):
            x, y = self.cell(index, index)
            sheet.frame(middle[0], y, across * len(names), down, faded(GREY, 0.16), 1)
            sheet.frame(x, middle[1], across, down * len(names), faded(GREY, 0.16), 1)
        for row, column, color in (
            (self.row, -1, ORANGE),
            (-1, self.column, BLUE),
            (self.row, self.column, YELLOW),
        ):
            sheet.frame(*self.cell(row, column), across - 3, down - 3, color, 2.2)
        self.draw_working(sheet)

    def draw_working(self, sheet: Sheet) -> None:
        (steps, _), (index, share) = self.working(), self.progress()
        before, step = steps[max(index - 1, 0)], steps[index]
        width, height = self.camera.viewport
        tile, y = min(0.085 * width, 0.07 * height), 0.895 * height
        from_the_left = len((QUATERNIONS if self.as_quaternions else ELEMENTS)[self.names[self.row]])

        def x_of(slot: float, letters: str) -> float:
            return width / 2 + 1.2 * tile * (slot - (max(len(letters), 1) - 2) / 2)

        for slot, (letter, place) in enumerate(zip(before.letters, before.places, strict=True)):
            color, start = ORANGE if place < from_the_left else BLUE, x_of(slot, before.letters)
            if place in step.places:
                new_slot = step.places.index(place)
                x = start + share * (x_of(new_slot, step.letters) - start)
                # Swapping letters pass one over and one under.
                lift = (
                    0.55 * tile * math.sin(math.pi * share) * (new_slot - slot) * (step.sign != before.sign)
                )
            elif share < 0.6:
                x, lift, color = start, share * tile, GREY
            else:
                continue
            sheet.frame(x, y + lift, tile, tile, color, 2)
            sheet.write(x, y + lift, letter, color)
        shown = step if share > 0.5 else before
        start = x_of(-1, before.letters)
        sheet.write(start + share * (x_of(-1, step.letters) - start), y, "+−"[shown.sign < 0], YELLOW)
        if not shown.letters:
            sheet.write(x_of(0, ""), y, "1", WHITE)
        sheet.write(width / 2, 0.79 * height, step.reason or "side by side", GREEN, small=True)

    def readout(self) -> Readout:
        (steps, product), (index, _) = self.working(), self.progress()
        left, right = tint(self.names[self.row], ORANGE), tint(self.names[self.column], BLUE)
        return [
            (f"{left} {right}", tint(product, YELLOW)),
            "",
            *(
                (
                    tint(f"= {step}", WHITE if i <= index else GREY),
                    tint(step.reason, GREEN if i == index else GREY),
                )
                for i, step in enumerate(steps)
            ),
        ]
