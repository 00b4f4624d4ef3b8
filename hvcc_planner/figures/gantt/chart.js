// The Gantt charts' time axis, zoom, hovering and dragging. markup.py writes their bars.

const STEPS = [1, 2, 3, 6, 12, 24, 48, 168]; // hours between ticks
const TICK_PIXELS = 72, LETTER_PIXELS = 5.5, CLICK_PIXELS = 5, NARROWEST_MINUTES = 120;

// Streamlit calls this on every redraw. A report calls it once, with no `setTriggerValue`.
export default function draw({ data, parentElement, key, setTriggerValue }) {
  const old = parentElement.gantt;
  if (old?.data.version !== data.version || !old.root.isConnected) {
    old?.watcher.disconnect();
    old?.root.remove();
    parentElement.insertAdjacentHTML("beforeend", data.html);
    parentElement.gantt = new Gantt(parentElement.lastElementChild, data, key);
  }
  const gantt = parentElement.gantt;
  gantt.send = data.editable && (action => setTriggerValue("action", { ...action, version: data.version }));
  gantt.root.classList.toggle("editable", Boolean(data.editable));
  gantt.select(data.selected);
}

class Gantt {
  constructor(root, data, key) {
    Object.assign(this, { root, data });
    this.ruler = root.querySelector(".ruler");
    this.length = data.period[1] - data.period[0];
    // Kept outside the chart, so that a zoom outlasts a selection, an edit or another page.
    this.memory = (window.ganttZooms ??= {})[`${key} ${data.period[0]}`] ??= { start: 0, span: Infinity };
    [this.tip, this.ghost] = ["tip", "ghost"].map(name => add(root, "div", { className: name, hidden: true }));
    this.addTools();
    root.onpointerdown = event => event.button === 0 && this.press(event);
    root.onpointermove = event => this.dragging || this.hover(event);
    root.onpointerleave = () => this.dragging || (this.tip.hidden = true);
    root.addEventListener("wheel", event => this.wheel(event), { passive: false });
    this.watcher = new ResizeObserver(() => this.zoom(this.start, this.span));
    this.zoom(this.memory.start, this.memory.span);
    this.watcher.observe(this.ruler);
  }

  addTools() {
    const scale = factor => this.zoom(this.start + (this.span * (1 - factor)) / 2, this.span * factor);
    const pan = share => this.zoom(this.start + this.span * share, this.span);
    for (const [textContent, title, onclick] of [
      ["‹", "Earlier", () => pan(-0.5)],
      ["−", "Zoom out", () => scale(2)],
      ["+", "Zoom in, or drag along the time axis", () => scale(0.5)],
      ["›", "Later", () => pan(0.5)],
      ["↔", "Show everything", () => this.zoom(0, Infinity)],
    ]) add(this.root.querySelector(".tools"), "button", { textContent, title, onclick });
  }

  zoom(start, span) {
    this.span = Math.min(Math.max(span, NARROWEST_MINUTES), this.length);
    this.start = Math.min(Math.max(start, 0), this.length - this.span);
    Object.assign(this.memory, { start: this.start, span: this.span < this.length ? this.span : Infinity });
    const perMinute = this.ruler.clientWidth / this.span;
    this.root.style.setProperty("--t0", this.start);
    this.root.style.setProperty("--span", this.span);
    this.drawTicks(STEPS.find(hours => 60 * hours * perMinute >= TICK_PIXELS) ?? STEPS.at(-1), perMinute);
    for (const bar of this.root.querySelectorAll(".trip")) {
      const pixels = (bar.style.getPropertyValue("--b") - bar.style.getPropertyValue("--a")) * perMinute;
      bar.classList.toggle("cramped", pixels < LETTER_PIXELS * Math.min(bar.textContent.length, 5));
    }
  }

  drawTicks(step, perMinute) {
    const grid = this.root.querySelector(".grid > div"), end = this.start + this.span;
    const ticks = this.data.hours
      .filter(([, hour]) => hour % Math.min(step, 24) === 0)
      .filter(([at], n) => n % Math.ceil(step / 24) === 0 && at >= this.start && at < end);
    [this.ruler, grid].forEach(part => part.replaceChildren());
    ticks.forEach(([at, hour, day, zone], n) => {
      const fits = (end - at) * perMinute > TICK_PIXELS - 15;
      const label = `${clock(hour, 0)} ${zone}\n${day === ticks[n - 1]?.[2] ? "" : day}`;
      add(this.ruler, "div", { className: "tick", style: `--a:${at}`, textContent: fits ? label : "" });
      add(grid, "div", { className: "tick", style: `--a:${at}` });
    });
  }

  select(places) {
    this.selected = new Set(places);
    this.root.classList.toggle("choosing", places.length > 0);
    for (const bar of this.root.querySelectorAll(".trip")) {
      bar.classList.toggle("selected", this.selected.has(Number(bar.dataset.trip)));
    }
  }

  minuteAt(x) {
    const box = this.ruler.getBoundingClientRect();
    return this.start + ((x - box.left) / box.width) * this.span;
  }

  wheel(event) {
    if (event.ctrlKey) {
      const factor = event.deltaY > 0 ? 1.25 : 0.8, at = this.minuteAt(event.clientX);
      this.zoom(at - (at - this.start) * factor, this.span * factor);
    } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      this.zoom(this.start + (event.deltaX * this.span) / this.ruler.clientWidth, this.span);
    } else return;
    event.preventDefault();
  }

  hover(event) {
    const place = event.target.dataset.trip;
    this.tip.hidden = place === undefined;
    if (place !== undefined) this.showTip(this.data.hovers[place].join("\n"), event);
  }

  showTip(text, { clientX: x, clientY: y }) {
    Object.assign(this.tip, { textContent: text, hidden: false });
    const { offsetWidth: width, offsetHeight: height } = this.tip;
    this.tip.style.left = `${Math.max(0, x + 14 + width > innerWidth ? x - 14 - width : x + 14)}px`;
    this.tip.style.top = `${Math.max(0, y + 14 + height > innerHeight ? y - 14 - height : y + 14)}px`;
  }

  showGhost(left, top, width, height) {
    this.ghost.hidden = false;
    this.ghost.style.cssText = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
  }

  // A press becomes a click or, once the pointer has moved, a drag. Escape abandons it.
  press(down) {
    if (down.target.closest("button, .key")) return;
    const bar = this.send && down.target.closest(".trip"), over = new AbortController();
    const gesture = bar ? this.moveTrip(bar, down) : this.zoomToRange(down);
    const listen = (name, handler) => addEventListener(name, handler, { signal: over.signal });
    const finish = () => {
      over.abort();
      this.dragging = false;
      this.tip.hidden = this.ghost.hidden = true;
    };
    listen("pointermove", event => {
      this.dragging ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > CLICK_PIXELS;
      if (this.dragging) gesture.show(event);
    });
    listen("pointerup", event => {
      if (this.dragging) gesture.drop(event);
      else if (this.send) this.click(down);
      finish();
    });
    listen("pointercancel", finish);
    listen("keydown", event => event.key === "Escape" && finish());
  }

  click({ target, ctrlKey, metaKey, shiftKey }) {
    if (target.closest("header")) return;
    const bars = target.matches(".name") ? [...target.parentElement.querySelectorAll(".trip")] : [target];
    const clicked = bars.filter(bar => bar.matches(".trip")).map(bar => Number(bar.dataset.trip));
    const places = new Set(ctrlKey || metaKey || shiftKey ? this.selected : []);
    clicked.forEach(place => places.delete(place) || places.add(place));
    if (places.size || this.selected.size) {
      this.select([...places]);
      this.send({ select: [...places] });
    }
  }

  zoomToRange(down) {
    const ends = event => [down.clientX, event.clientX].sort((a, b) => a - b);
    return {
      show: event => {
        const [left, right] = ends(event), box = this.root.parentElement.getBoundingClientRect();
        this.showGhost(left, box.top, right - left, box.height);
      },
      drop: event => {
        const [from, to] = ends(event).map(x => this.minuteAt(x));
        this.zoom(from, to - from);
      },
    };
  }

  moveTrip(bar, down) {
    const place = Number(bar.dataset.trip), box = bar.getBoundingClientRect();
    const target = event => {
      const minutes = Math.round(this.minuteAt(event.clientX) - this.minuteAt(down.clientX));
      const under = document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-kind=train] .lane");
      return { minutes, lane: (bar.closest("[data-kind=train]") && under) || bar.closest(".lane") };
    };
    return {
      show: event => {
        const { minutes, lane } = target(event), at = Number(bar.style.getPropertyValue("--a")) + minutes;
        const [since, hour, day] = this.data.hours.findLast(([start]) => start <= at) ?? this.data.hours[0];
        this.showGhost(box.left + event.clientX - down.clientX, lane.getBoundingClientRect().top + 1, box.width, box.height);
        this.showTip(`${lane.dataset.name}, about ${day} ${clock(hour, Math.min(Math.max(at - since, 0), 59))}`, event);
      },
      drop: event => {
        const { minutes, lane } = target(event);
        this.send({ move: place, minutes, train: lane.closest("[data-kind=train]") && lane.dataset.name });
      },
    };
  }
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function clock(hour, minute) {
  return [hour, minute].map(part => String(part).padStart(2, "0")).join(":");
}
