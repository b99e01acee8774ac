"""Seeded random use of the grid, against a plain model of what it should hold and where the keys should go."""

import random

import pytest

from tests.browser.grid_page import open_grid, serve

STEPS = 150
WIDTH = 7
MOVES = {"ArrowUp": (-1, 0), "ArrowDown": (1, 0), "ArrowLeft": (0, -1), "ArrowRight": (0, 1)}
STATE = """() => {
    const cell = document.activeElement.closest(".tabulator-cell");
    const drawn = [...document.querySelectorAll(".tabulator-row .tabulator-cell:not(.is-index)")];
    const place = (cell) => [Number(cell.parentElement.dataset.row), Number(cell.dataset.column)];
    return {
        active: cell && place(cell),
        lines: document.querySelector("textarea").value.split("\\n").slice(1, -1),
        drawn: drawn.map((cell) => [...place(cell), cell.querySelector("input")?.value ?? cell.textContent]),
    };
}"""


class Plain:
    """Rows are lists that are replaced, never changed, so a search can name those that it hides."""

    def __init__(self, columns):
        self.columns = columns
        self.rows, self.past, self.future, self.hidden = [], [], [], []
        self.go((0, 0))

    @property
    def shown(self):
        height = max(3, len(self.rows), *(at + 2 for at, row in enumerate(self.rows) if any(row)))
        return [
            at for at in range(height) if at >= len(self.rows) or not any(self.rows[at] is row for row in self.hidden)
        ]

    @property
    def selected(self):
        (top, bottom), (left, right) = map(sorted, zip(self.active, self.anchor, strict=True))
        return [at for at in self.shown if top <= at <= bottom], [at for at in self.columns if left <= at <= right]

    def cell(self, row, column):
        return self.rows[row][column] if row < len(self.rows) else ""

    def beside(self, cell, down=0, across=0):
        def step(places, start, steps):
            at = next((at for at, place in enumerate(places) if place >= start), len(places) - 1)
            return places[max(0, min(at + steps, len(places) - 1))]

        return step(self.shown, cell[0], down), step(self.columns, cell[1], across)

    def go(self, cell, anchor=None):
        self.active, self.anchor = self.beside(cell), self.beside(anchor or cell)
        self.typed = self.has_caret = self.has_escaped = False
        self.home = None

    def remember(self):
        self.past, self.future = [*self.past[-99:], (list(self.rows), self.active)], []

    def put(self, rows, columns, block):
        for at, cells in zip(rows, block, strict=False):
            self.rows += [[""] * WIDTH for _ in range(at + 1 - len(self.rows))]
            given = dict(zip(columns, cells, strict=False))
            self.rows[at] = [given.get(column, old) for column, old in enumerate(self.rows[at])]

    def fill(self, cells):
        rows, columns = self.selected
        self.remember()
        self.put(rows, columns, [cells] * len(rows))
        self.go(self.active, self.anchor)

    def retype(self, change):
        old = self.cell(*self.active)
        if not self.typed:
            self.remember()
        self.put([self.active[0]], [self.active[1]], [[change(old if self.typed or self.has_caret else "")]])
        self.anchor, self.typed, self.has_escaped = self.active, True, False

    def travel(self, source, target):
        if not source:
            return self.go(self.active, self.anchor)
        rows, cell = source.pop()
        target.append((self.rows, cell))
        self.rows = list(rows)
        self.hidden = [row for row in self.hidden if cell[0] >= len(rows) or row is not rows[cell[0]]]
        return self.go(cell)


class Player:
    """Each action is done to the grid and to the model. One that makes no sense just then does nothing."""

    def __init__(self, grid, plain, rng):
        self.grid, self.plain, self.rng = grid, plain, rng

    def word(self):
        return self.rng.choice(["1", "25", "3,5", "x", "N1", "", "7"])

    def type(self):
        key = self.rng.choice("xyN1257,")
        self.grid.press(key)
        self.plain.retype(lambda text: text + key)

    def erase(self):
        plain = self.plain
        self.grid.press("Backspace")
        if plain.active != plain.anchor:
            plain.fill([""] * WIDTH)
        elif plain.cell(*plain.active):
            plain.retype(lambda text: text[:-1])

    def edit(self):
        self.grid.press("F2")
        self.plain.has_caret, self.plain.has_escaped = True, False

    def escape(self):
        plain = self.plain
        self.grid.press("Escape")
        if plain.typed:
            plain.travel(plain.past, plain.future)
        plain.go(plain.active)
        plain.has_escaped = True

    def move(self):
        plain = self.plain
        key = self.rng.choice(list(MOVES)[: 2 if plain.has_caret else 4])
        extends, leaps = self.rng.random() < 0.3, self.rng.random() < 0.15
        self.grid.press("Control+" * leaps + "Shift+" * extends + key)
        steps = [step * (1000 if leaps else 1) for step in MOVES[key]]
        plain.go(plain.beside(plain.active, *steps), plain.anchor if extends else None)

    def tab(self):
        plain = self.plain
        cells = [(row, column) for row in plain.shown for column in plain.columns]
        start, home = plain.active, plain.active[1] if plain.home is None else plain.home
        if not plain.has_escaped and start != cells[-1]:
            self.grid.press("Tab")
            plain.go(cells[cells.index(start) + 1])
            plain.home = home if plain.active[0] == start[0] else None

    def enter(self):
        plain = self.plain
        self.grid.press("Enter")
        plain.go(plain.beside((plain.active[0], plain.active[1] if plain.home is None else plain.home), 1))

    def click(self):
        plain = self.plain
        cell = plain.beside((plain.active[0], self.rng.choice(plain.columns)), self.rng.randint(-3, 3))
        extends = self.rng.random() < 0.3
        if cell != plain.active:
            self.grid.cell(cell[0] + 1, cell[1] + 1).click(modifiers=["Shift"] * extends)
            plain.go(cell, plain.anchor if extends else None)

    def paste(self):
        plain = self.plain
        (top, *_), (left, *_) = plain.selected
        columns = [column for column in plain.columns if column >= left][: self.rng.randint(1, 3)]
        block = [["5", *(self.word() for _ in columns[1:])] for _ in range(self.rng.randint(2, 5))]
        self.grid.paste("".join("\t".join(cells) + "\r\n" for cells in block))
        below = plain.shown[-1] + 1
        plain.remember()
        plain.put([*(row for row in plain.shown if row >= top), *range(below, below + len(block))], columns, block)
        plain.go((top, left))

    def copy_down(self):
        plain = self.plain
        rows, columns = plain.selected
        source = rows[0] if len(rows) > 1 else plain.beside(plain.active, -1)[0]
        self.grid.press("Control+d")
        if source < rows[-1]:
            plain.fill([plain.cell(source, column) for column in columns])

    def undo(self):
        self.grid.press("Control+z")
        self.plain.travel(self.plain.past, self.plain.future)

    def redo(self):
        self.grid.press("Control+y")
        self.plain.travel(self.plain.future, self.plain.past)

    def insert(self):
        plain = self.plain
        at = min(plain.selected[0][-1] + 1, len(plain.rows))
        self.grid.click("Aggiungi riga")
        plain.remember()
        plain.rows.insert(at, [""] * WIDTH)
        plain.go((at, 0))

    def remove(self):
        plain = self.plain
        rows, columns = plain.selected
        if plain.rows:
            self.grid.click("Elimina riga")
            plain.remember()
            plain.rows = [row for at, row in enumerate(plain.rows) if at not in rows]
            plain.go((rows[0], columns[0]))

    def search(self):
        plain, box = self.plain, self.grid.page.get_by_role("searchbox")
        query = self.rng.choice(["x", "2", ""])
        if box.is_visible() and box.input_value() != query:
            box.fill(query)
            plain.hidden = [row for row in plain.rows if any(row) and query not in ";".join(row)]
            plain.go((0 if query else plain.active[0], 0))
            self.grid.cell(plain.active[0] + 1, 1).click()


WEIGHTS = {"type": 10, "move": 6, "tab": 4, "enter": 3, "click": 2, "paste": 3, "undo": 3, "redo": 2, "erase": 2}
WEIGHTS |= dict.fromkeys(["edit", "escape", "copy_down", "insert", "remove", "search"], 1)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.long) for seed in (1, 2, 3))])
def test_the_grid_does_what_a_plain_model_does(page, live_server, settings, seed):
    unusual = ["slope_permille", "material"] if seed % 2 else []
    grid = open_grid(page, serve(live_server, settings), *unusual)
    plain = Plain([0, 1, 2, 3, 5] if unusual else list(range(WIDTH)))
    rng = random.Random(seed)
    player = Player(grid, plain, rng)
    grid.cell(1, 2).click()
    plain.go((0, 1))
    actions = rng.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS)
    for step, action in enumerate(actions):
        getattr(player, action)()
        state, story = page.evaluate(STATE), (step, actions[max(0, step - 8) : step + 1])
        assert state["lines"] == [";".join(row) for row in plain.rows if any(row)], story
        assert state["active"] == list(plain.active), story
        shown = plain.shown
        assert all(row in shown and text == plain.cell(row, column) for row, column, text in state["drawn"]), story
