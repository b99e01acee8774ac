// The tools that select, and that move what is selected by its handles.

import { mergeNodes, moveCorner, moveNode, moveVertex } from "../operations.js";
import { closed } from "../outlines.js";
import { ACCENT, paintLength, paintSnap } from "./marks.js";
import { between, boxOf, distance, itemOf, keyOf, lengthOf } from "./scene.js";
import { disc, stroke } from "./sheet.js";

const MOST_WITH_HANDLES = 20;

/** Each corner of a catchment, and the middle of each long side. */
function cornersOf(shape, pixel) {
  return shape.rings.flatMap((corners, ring) =>
    corners.flatMap((point, index) => {
      const before = corners.at(index - 1);
      const middle = { shape, point: between(before, point), ring, index, isNew: true };
      return [{ shape, point, ring, index }, ...(distance(before, point) > 70 * pixel ? [middle] : [])];
    }),
  );
}

export class Selecting {
  /** With `isBox`, a plain drag selects by a box, for those who have no Shift key. */
  constructor({ store, scene, commit }, isBox) {
    this.commit = commit;
    this.store = store;
    this.scene = scene;
    this.isBox = isBox;
    this.cancel();
  }

  cancel() {
    this.box = this.ghost = this.over = null;
  }

  get advice() {
    if (this.isBox) return "box";
    const [first, second] = this.store.selection;
    if (!first || second || !this.store.canEdit) return "";
    if (this.scene.find(first)?.rings) return "area";
    return first.table === "nodes" ? "node" : first.table === this.store.schema.lines ? "line" : "";
  }

  /** A selected node, each bend of a selected line, and the middle of each long stretch, where a bend can be added. */
  handles(pixel) {
    const { store, scene } = this;
    if (!store.canEdit || store.proposal || store.selection.length > MOST_WITH_HANDLES) return [];
    return store.selection.flatMap((item) => {
      const shape = scene.find(item);
      if (shape?.table === "nodes") return [{ shape, point: shape.points[0] }];
      if (shape?.rings) return store.selection.length > 1 ? [] : cornersOf(shape, pixel);
      if (shape?.table !== store.schema.lines || store.selection.length > 1) return [];
      return shape.points.slice(1).flatMap((point, index) => {
        const before = shape.points[index];
        const bend = index < shape.points.length - 2 ? [{ shape, point, index }] : [];
        const isLong = distance(before, point) > 70 * pixel;
        return isLong ? [...bend, { shape, point: between(before, point), index, isNew: true }] : bend;
      });
    });
  }

  handleAt({ point, reach, pixel }) {
    return this.handles(pixel)
      .filter((handle) => distance(handle.point, point) <= reach)
      .sort((a, b) => distance(a.point, point) - distance(b.point, point))[0];
  }

  hover(touch) {
    this.over = touch && this.scene.pick(touch.point, touch.reach)?.shape;
    this.cursor = touch && this.handleAt(touch) ? "move" : this.over ? "pointer" : this.isBox ? "crosshair" : "";
  }

  tap(touch) {
    const { store } = this;
    const handle = touch.isDouble && this.handleAt(touch);
    if (handle?.index >= 0 && !handle.isNew) return this.#bend(handle, null);
    const shape = this.scene.pick(touch.point, touch.reach)?.shape;
    if (!touch.shift && !this.isBox) return store.select(shape ? [itemOf(shape)] : []);
    if (!shape) return touch.shift || store.select([]);
    const others = store.selection.filter((item) => keyOf(item) !== keyOf(shape));
    store.select(others.length < store.selection.length ? others : [...others, itemOf(shape)]);
  }

  grab(touch) {
    const cancel = () => this.cancel();
    if (touch.shift || this.isBox) return { ...this.#boxFrom(touch), cancel };
    const handle = this.handleAt(touch);
    return handle && { ...(handle.shape.table === "nodes" ? this.#nodeBy(handle) : this.#bendBy(handle)), cancel };
  }

  #boxFrom(start) {
    return {
      move: ({ point }) => {
        this.box = boxOf([start.point, point]);
      },
      drop: () => {
        const items = [...(start.shift ? this.store.selection : []), ...this.scene.within(this.box).map(itemOf)];
        this.store.select(items);
      },
    };
  }

  #nodeBy({ shape }) {
    const { store, scene } = this;
    const joined = scene.lines.filter(({ row }) => row.from === shape.id || row.to === shape.id);
    return {
      move: (touch) => {
        const onto = touch.alt ? null : scene.nearest(scene.nodes, touch.point, touch.reach, shape);
        const point = onto?.point ?? touch.point;
        const lines = joined.map(({ row, points }) => ({ points: points.with(row.from === shape.id ? 0 : -1, point) }));
        this.ghost = { point, onto, lines };
      },
      drop: () => {
        const { onto, point } = this.ghost;
        if (!onto) return store.commit(moveNode(store, { id: shape.id, at: scene.toCase(point) }));
        if (this.commit(mergeNodes(store, { from: shape.id, into: onto.shape.id }))) store.select([itemOf(onto.shape)]);
      },
    };
  }

  #bendBy(handle) {
    const { shape, ring, index, isNew } = handle;
    return {
      move: ({ point }) => {
        const points = shape.rings
          ? closed(shape.rings[ring].toSpliced(index, isNew ? 0 : 1, point))
          : shape.points.toSpliced(index + 1, isNew ? 0 : 1, point);
        this.ghost = { point, lines: [{ points }], isArea: Boolean(shape.rings) };
      },
      drop: () => this.#bend(handle, this.scene.toCase(this.ghost.point)),
    };
  }

  #bend({ shape, ring, index, isNew }, at) {
    if (shape.rings)
      this.store.commit(moveCorner(this.store, { id: shape.id, ring, index, at, insert: Boolean(isNew) }));
    else this.store.commit(moveVertex(this.store, { id: shape.id, index, at, insert: Boolean(isNew) }));
  }

  paint(pen, view) {
    if (this.box) {
      const [[left, top], [right, bottom]] = [view.at([this.box[0], this.box[3]]), view.at([this.box[2], this.box[1]])];
      Object.assign(pen, { fillStyle: "#1565d81a", strokeStyle: ACCENT, lineWidth: 1 });
      pen.fillRect(left, top, right - left, bottom - top);
      pen.strokeRect(left, top, right - left, bottom - top);
    } else if (this.ghost) {
      const { point, onto, lines } = this.ghost;
      stroke(pen, view, lines, ACCENT, 2, [6, 5]);
      disc(pen, view.at(point), 6, "#fff", ACCENT, 2.5);
      if (onto) paintSnap(pen, view.at(point));
      if (this.store.frame.schematic || this.ghost.isArea) return;
      for (const { points } of lines) {
        paintLength(pen, view, view.at(between(points[0], points.at(-1))), lengthOf(points));
      }
    } else {
      for (const { point, isNew, index } of this.handles(1 / view.scale)) {
        const [x, y] = view.at(point);
        if (index === undefined) disc(pen, [x, y], 13, null, ACCENT, 2);
        else disc(pen, [x, y], isNew ? 4 : 6, isNew ? ACCENT : "#fff", isNew ? "#fff" : ACCENT, 2);
      }
    }
  }
}
