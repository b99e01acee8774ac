// Which part of the network the canvas shows, and the gestures and keys that change it.

const MARGIN = 34;
// The further margin at the top, where the zoom buttons are.
const HEADROOM = 46;
const KEY_STEP = 60;
const CLICK_SLACK = 5;

export class Camera {
  constructor(wide, tall, typicalLink) {
    this.wide = wide;
    this.tall = tall;
    this.typicalLink = typicalLink;
    this.width = 0;
    this.height = 0;
    this.scale = 1;
    this.whole = 1;
    this.x = 0;
    this.y = 0;
  }

  get zoomed() {
    return this.scale > this.whole * 1.01;
  }

  resize(width, height) {
    const zoomed = this.zoomed;
    Object.assign(this, { width, height });
    const room = (pixels, extent) => Math.max(pixels - 2 * MARGIN, 1) / Math.max(extent, 1e-3);
    this.whole = Math.min(room(width, this.wide), room(height - HEADROOM, this.tall));
    if (!zoomed) this.fit();
  }

  fit() {
    Object.assign(this, { scale: this.whole, x: this.wide / 2, y: (this.tall - HEADROOM / this.whole) / 2 });
  }

  screenX(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y) {
    return (y - this.y) * this.scale + this.height / 2;
  }

  pan(right, down) {
    this.x = Math.min(Math.max(this.x - right / this.scale, 0), this.wide);
    this.y = Math.min(Math.max(this.y - down / this.scale, 0), this.tall);
  }

  zoom(factor, atX = this.width / 2, atY = this.height / 2) {
    const closest = Math.max(4000 / this.typicalLink, 4 * this.whole);
    const scale = Math.min(Math.max(this.scale * factor, this.whole / 2), closest);
    const shift = 1 - scale / this.scale;
    this.scale = scale;
    this.pan((atX - this.width / 2) * shift, (atY - this.height / 2) * shift);
  }

  approach(x, y) {
    Object.assign(this, { x, y, scale: Math.max(this.scale, 60 / this.typicalLink) });
  }
}

export function steer(canvas, camera, { moved, chosen, hovered }) {
  const pointers = new Map();
  let travelled = 0;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  });
  canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
    if (!pointers.has(pointerId)) return hovered(x, y);
    const [lastX, lastY] = pointers.get(pointerId);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    pointers.set(pointerId, [x, y]);
    travelled += Math.hypot(x - lastX, y - lastY);
    if (other) {
      const span = (fromX, fromY) => Math.hypot(fromX - other[0], fromY - other[1]) || 1;
      camera.zoom(span(x, y) / span(lastX, lastY), (x + other[0]) / 2, (y + other[1]) / 2);
    }
    camera.pan((x - lastX) / pointers.size, (y - lastY) / pointers.size);
    moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < CLICK_SLACK) {
      chosen(event.offsetX, event.offsetY, event.pointerType === "mouse" ? 12 : 24);
    }
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("dblclick", (event) => {
    camera.zoom(2, event.offsetX, event.offsetY);
    moved();
  });

  // Until the drawing has the focus, the wheel goes on scrolling the page.
  const wheel = (event) => {
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
    moved();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });

  const keys = {
    ArrowLeft: () => camera.pan(KEY_STEP, 0),
    ArrowRight: () => camera.pan(-KEY_STEP, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP),
    ArrowDown: () => camera.pan(0, -KEY_STEP),
    "+": () => camera.zoom(1.5),
    "=": () => camera.zoom(1.5),
    "-": () => camera.zoom(1 / 1.5),
    0: () => camera.fit(),
    Enter: () => chosen(camera.width / 2, camera.height / 2, Infinity),
    Escape: () => chosen(0, 0, -1),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
    moved();
  });
}
