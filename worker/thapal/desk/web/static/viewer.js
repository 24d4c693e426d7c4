// Draws the scan: fitted to its address at first, with zoom, turn and contrast.

const MARGIN = 0.96;
const LARGEST_FIT = 4; // a small scan only blurs beyond this
const LARGEST_SCALE = 12;
const STEP = 1.4;
const PAN = 0.25; // of the view
const OVERVIEW = 0.3; // of the view's width
const INKS = [1, 2.5]; // the powers that the steps of contrast raise a stretched tone to

export class Viewer {
  #canvas;
  #picture = null;
  #source; // the bitmap, or a copy with more contrast
  #view; // { x, y } is the point of the scan in the middle of the screen
  #quarters;
  #contrast;
  #fitted; // "address" or "whole", until the operator moves the view

  constructor(canvas) {
    this.#canvas = canvas;
    new ResizeObserver(() => (this.#fitted ? this.#fit(this.#fitted) : this.#draw())).observe(canvas);
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(-Math.sign(event.deltaY) / 2);
    });
    canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
    canvas.addEventListener("pointermove", (event) => {
      if (event.buttons) this.#move(-event.movementX, -event.movementY);
    });
  }

  show(picture) {
    this.#picture = picture;
    this.#source = picture?.bitmap;
    this.#quarters = this.#contrast = 0;
    this.#fit(picture?.focus ? "address" : "whole");
  }

  whole() {
    this.#fit(this.#fitted === "whole" && this.#picture?.focus ? "address" : "whole");
  }

  turn(quarters) {
    this.#quarters = (this.#quarters + quarters + 4) % 4;
    if (this.#fitted) this.#fit(this.#fitted);
    else this.#draw();
  }

  contrast() {
    if (!this.#picture) return;
    this.#contrast = (this.#contrast + 1) % (INKS.length + 1);
    this.#source = this.#contrast ? stretched(this.#picture, INKS[this.#contrast - 1]) : this.#picture.bitmap;
    this.#draw();
  }

  zoom(steps) {
    if (!this.#picture) return;
    const smallest = this.#scaleFor(this.#picture.bitmap) / 2;
    this.#view.scale = clamp(this.#view.scale * STEP ** steps, smallest, LARGEST_SCALE);
    this.#move(0, 0);
  }

  pan(right, down) {
    this.#move(right * PAN * this.#canvas.clientWidth, down * PAN * this.#canvas.clientHeight);
  }

  #move(right, down) {
    if (!this.#picture) return;
    this.#shift(right, down);
    this.#view.x = clamp(this.#view.x, 0, this.#source.width);
    this.#view.y = clamp(this.#view.y, 0, this.#source.height);
    this.#fitted = null;
    this.#draw();
  }

  #shift(right, down) {
    const view = this.#view;
    const step = new DOMMatrix().rotate(-90 * this.#quarters).transformPoint({ x: right, y: down });
    view.x += step.x / view.scale;
    view.y += step.y / view.scale;
  }

  #fit(what) {
    this.#fitted = what;
    if (this.#picture) {
      const { bitmap, focus } = this.#picture;
      const [x, y, width, height] = what === "address" ? focus : [0, 0, bitmap.width, bitmap.height];
      // The address leaves room for the overview, where the operator sees whether it is the right one.
      const taken = what === "address" ? OVERVIEW * this.#canvas.clientWidth : 0;
      this.#view = { x: x + width / 2, y: y + height / 2, scale: this.#scaleFor({ width, height }, taken) };
      this.#shift(taken / 2, 0);
    }
    this.#draw();
  }

  #turned({ width, height }) {
    return this.#quarters % 2 ? [height, width] : [width, height];
  }

  #scaleFor(size, taken = 0) {
    const [width, height] = this.#turned(size);
    const { clientWidth, clientHeight } = this.#canvas;
    return Math.min(LARGEST_FIT, MARGIN * Math.min((clientWidth - taken) / width, clientHeight / height));
  }

  #draw() {
    const canvas = this.#canvas;
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = Math.round(width * devicePixelRatio); // which also clears it
    canvas.height = Math.round(height * devicePixelRatio);
    if (!this.#picture) return;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.imageSmoothingQuality = "high";
    this.#paint(pen, width / 2, height / 2, this.#view);
    const [wide, high] = this.#turned(this.#source);
    const isCropped = this.#view.scale * Math.max(wide / width, high / height) > 1.2;
    if (isCropped || this.#fitted === "address") this.#paintOverview(pen, width);
  }

  /** The whole piece in a corner, with a frame around the part that is shown. */
  #paintOverview(pen, right) {
    const [wide, high] = this.#turned(this.#source);
    const scale = ((this.#fitted ? OVERVIEW : OVERVIEW / 2) * right - 10) / Math.max(wide, high);
    const corner = [right - wide * scale - 10, 10, wide * scale, high * scale];
    const middle = { x: this.#source.width / 2, y: this.#source.height / 2, scale };
    const [width, height] = this.#turned({ width: right, height: this.#canvas.clientHeight });
    const view = this.#view;
    pen.strokeStyle = "#596573";
    pen.lineWidth = 2;
    pen.strokeRect(...corner);
    pen.rect(...corner);
    pen.clip();
    this.#paint(pen, corner[0] + corner[2] / 2, corner[1] + corner[3] / 2, middle, () => {
      const [across, down] = [width / view.scale, height / view.scale];
      pen.strokeStyle = "#2f80bd";
      pen.lineWidth = 2 / scale;
      pen.strokeRect(view.x - across / 2, view.y - down / 2, across, down);
    });
  }

  #paint(pen, left, top, { x, y, scale }, above = () => {}) {
    pen.save();
    pen.translate(left, top);
    pen.rotate((this.#quarters * Math.PI) / 2);
    pen.scale(scale, scale);
    pen.translate(-x, -y);
    pen.drawImage(this.#source, 0, 0);
    above();
    pen.restore();
  }
}

/** A copy in which the address's darkest ink is black and its paper white. */
function stretched({ bitmap, focus }, power) {
  const copy = new OffscreenCanvas(bitmap.width, bitmap.height);
  const pen = copy.getContext("2d", { willReadFrequently: true });
  pen.drawImage(bitmap, 0, 0);
  const all = [0, 0, bitmap.width, bitmap.height];
  const [ink, paper] = quantiles(pen.getImageData(...(focus ?? all)).data, [0.002, 0.7]);
  const tones = Uint8ClampedArray.from({ length: 256 }, (_, tone) => {
    return paper > ink ? 255 * clamp((tone - ink) / (paper - ink), 0, 1) ** power : tone;
  });
  const image = pen.getImageData(...all);
  const pixels = image.data;
  for (let at = 0; at < pixels.length; at += 4) pixels[at] = pixels[at + 1] = pixels[at + 2] = tones[pixels[at]];
  pen.putImageData(image, 0, 0);
  return copy;
}

function quantiles(pixels, shares) {
  const darker = new Uint32Array(256);
  for (let at = 0; at < pixels.length; at += 4) darker[pixels[at]]++;
  for (let tone = 1; tone < 256; tone++) darker[tone] += darker[tone - 1];
  return shares.map((share) => darker.findIndex((count) => count > share * darker[255]));
}

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
