// The Gantt charts' time axis, zoom, hovering and dragging. markup.py writes their bars.

const STEPS = [1, 2, 3, 6, 12, 24, 48, 168]; // hours between ticks
const TICK_PIXELS = 72, CLICK_PIXELS = 5, SNAP_PIXELS = 60, NARROWEST_MINUTES = 120;
const PAPER_PIXELS = 860; // the length of the time axis on a printed page
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PEN = document.createElement("canvas").getContext("2d"); // for measuring labels

// Streamlit calls this on every redraw. A report calls it once, with no `setTriggerValue`.
export default function draw({ data, parentElement, key, setTriggerValue }) {
  const old = parentElement.gantt, hadFocus = old?.root.querySelector(".trip:focus-visible");
  if (old?.data.version !== data.version || !old.root.isConnected) {
    // The new chart goes in before the old one goes out, so that the place scrolled to is kept.
    parentElement.insertAdjacentHTML("beforeend", data.html);
    const root = parentElement.lastElementChild;
    old?.watcher.disconnect();
    old?.root.remove();
    parentElement.gantt = new Gantt(root, data, key);
  }
  const gantt = parentElement.gantt;
  gantt.send = data.editable && (action => setTriggerValue("action", { ...action, version: data.version }));
  gantt.root.classList.toggle("editable", Boolean(data.editable));
  gantt.select(data.selected);
  gantt.landings = data.landings;
  gantt.redrawGesture?.();
  if (hadFocus && gantt !== old) gantt.root.querySelector(".trip.selected")?.focus({ preventScroll: true });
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
    this.bars = [...root.querySelectorAll(".trip")];
    this.bars.forEach((bar, n) => {
      Object.assign(bar, { label: bar.textContent, tabIndex: n ? -1 : 0 }); // Tab stops once, and arrows do the rest
      bar.setAttribute("role", "button");
      bar.setAttribute("aria-label", data.hovers[bar.dataset.trip].slice(0, 3).join(". "));
    });
    root.onkeydown = event => event.target.matches(".trip") && this.key(event);
    root.addEventListener("focusout", () => this.dragging || (this.tip.hidden = true));
    root.onpointerdown = event => event.button === 0 && event.isPrimary && this.press(event);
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
    // The screen's ruler is hidden on paper, and a browser may print without a word to this script.
    const pixels = this.ruler.clientWidth || PAPER_PIXELS;
    const perMinute = Math.min(pixels, this.data.isForPaper ? PAPER_PIXELS : Infinity) / this.span;
    this.root.style.setProperty("--t0", this.start);
    this.root.style.setProperty("--span", this.span);
    this.drawTicks(STEPS.find(hours => 60 * hours * perMinute >= TICK_PIXELS) ?? STEPS.at(-1), perMinute);
    this.fitLabels(perMinute);
  }

  // A bar shows as many whole words of its label as fit.
  fitLabels(perMinute) {
    if (this.bars.length) PEN.font = `10px ${getComputedStyle(this.bars[0]).fontFamily}`;
    for (const bar of this.bars) {
      const pixels = (minuteOf(bar, "b") - minuteOf(bar, "a")) * perMinute - (bar.matches(".pinned, .lost") ? 22 : 3);
      const words = bar.label.split(" ");
      while (words.length && PEN.measureText(words.join(" ")).width > pixels) words.pop();
      if (bar.textContent !== words.join(" ")) bar.textContent = words.join(" ");
    }
  }

  drawTicks(step, perMinute) {
    const grid = this.root.querySelector(".grid > div"), end = this.start + this.span;
    const ticks = this.data.hours
      .filter(([, hour]) => hour % Math.min(step, 24) === 0)
      .filter(([at], n) => n % Math.ceil(step / 24) === 0 && at >= this.start && at < end);
    const rulers = [...this.root.querySelectorAll(".ruler")];
    [...rulers, grid].forEach(part => part.replaceChildren());
    ticks.forEach(([at, hour, day, zone], n) => {
      const fits = (end - at) * perMinute > TICK_PIXELS - 15;
      const label = `${clock(hour, 0)} ${zone}\n${day === ticks[n - 1]?.[2] ? "" : day}`;
      for (const ruler of rulers) add(ruler, "div", { className: "tick", style: `--a:${at}`, textContent: fits ? label : "" });
      add(grid, "div", { className: "tick", style: `--a:${at}` });
    });
  }

  select(places) {
    this.selected = new Set(places);
    this.root.classList.toggle("choosing", places.length > 0);
    for (const bar of this.bars) bar.classList.toggle("selected", this.selected.has(Number(bar.dataset.trip)));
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

  // A press becomes a click or, once the pointer has moved, a drag. Only a plain press can move a trip.
  press(down) {
    if (down.target.closest("button, .key")) return;
    const isPlain = !(down.ctrlKey || down.metaKey || down.shiftKey), over = new AbortController();
    const bar = this.send && down.target.closest(".trip");
    const gesture = !isPlain ? null : bar ? this.moveTrip(bar, down) : this.zoomToRange(down);
    const listen = (name, handler) => addEventListener(name, handler, { signal: over.signal });
    const finish = () => {
      over.abort();
      this.dragging = this.redrawGesture = null;
      this.tip.hidden = this.ghost.hidden = true;
      this.root.querySelectorAll(".landing").forEach(mark => mark.remove());
    };
    listen("pointermove", event => {
      if (!event.buttons) return finish(); // The release was lost, as it is under a menu.
      const isFar = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > CLICK_PIXELS;
      if (!gesture || !(this.dragging || isFar)) return;
      if (!this.dragging) gesture.begin?.();
      this.dragging = true;
      (this.redrawGesture = () => gesture.show(event))();
    });
    listen("pointerup", event => {
      if (this.dragging) gesture.drop(event);
      else if (this.send) this.click(down);
      finish();
    });
    // A Mac's Ctrl-click asks for a menu, and no release follows it.
    listen("contextmenu", event => {
      if (down.ctrlKey && bar) {
        event.preventDefault();
        this.click(down);
      }
      finish();
    });
    listen("pointerdown", event => event !== down && finish()); // A second finger makes it a pinch.
    listen("pointercancel", finish);
    listen("keydown", event => event.key === "Escape" && finish());
  }

  // Arrows go from trip to trip, Enter or Space selects, and Shift with an arrow moves the trip.
  key(event) {
    const bar = event.target, [across, down] = ARROWS[event.key] ?? [];
    if (across === undefined && event.key !== "Enter" && event.key !== " ") return;
    if (event.altKey) return;
    event.preventDefault();
    if (across === undefined) return this.send && this.click(event);
    if (event.shiftKey) return this.send && this.send({ nudge: Number(bar.dataset.trip), across, down });
    const lanes = [...this.root.querySelectorAll(".lane")].filter(lane => lane.querySelector(".trip"));
    const others = [...(lanes[lanes.indexOf(bar.closest(".lane")) + down]?.querySelectorAll(".trip") ?? [])];
    const away = other => minuteOf(other, "a") - minuteOf(bar, "a");
    const next = nearest(others.filter(other => down || away(other) * across > 0), away);
    if (!next) return;
    next.focus();
    const box = next.getBoundingClientRect();
    this.showTip(this.data.hovers[next.dataset.trip].join("\n"), { clientX: box.left, clientY: box.bottom });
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

  // The server is asked where the trip can land as soon as the drag begins.
  moveTrip(bar, down) {
    const place = Number(bar.dataset.trip), box = bar.getBoundingClientRect();
    const [own, depart] = this.data.trips[place], lead = minuteOf(bar, "a") - depart;
    const isByTrain = Boolean(bar.closest("[data-kind=train]")), perMinute = this.ruler.clientWidth / this.span;
    const trainOf = lane => (isByTrain ? lane.dataset.name : own);
    const free = lane => (this.landings?.place === place ? new Map(this.landings.departs).get(trainOf(lane)) ?? [] : null);
    const target = event => {
      const under = document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-kind=train] .lane");
      const lane = (isByTrain && under) || bar.closest(".lane");
      const wanted = depart + Math.round(this.minuteAt(event.clientX) - this.minuteAt(down.clientX));
      const near = (free(lane) ?? []).filter(at => Math.abs(at - wanted) * perMinute <= SNAP_PIXELS);
      return { lane, at: nearest(near, at => at - wanted) ?? wanted, isFree: near.length > 0 };
    };
    return {
      begin: () => this.landings?.place === place || this.send({ select: [place], dragging: true }),
      show: event => {
        const lanes = isByTrain ? [...bar.closest("section").querySelectorAll(".lane[data-name]")] : [bar.closest(".lane")];
        if (!this.root.querySelector(".landing")) {
          for (const lane of lanes) {
            for (const at of free(lane) ?? []) add(lane.querySelector(".track"), "i", { className: "landing", style: `--a:${at + lead}` });
          }
        }
        const { lane, at, isFree } = target(event), left = box.left + (at - depart) * perMinute;
        this.showGhost(left, lane.getBoundingClientRect().top + 1, box.width, box.height);
        const advice = !free(lane) ? "" : isFree ? "\nIt can go here" : "\nNo room here. Green marks show where it can go";
        this.showTip(`${trainOf(lane)}, leaving ${this.timeAt(at)}${advice}`, event);
      },
      drop: event => {
        const { lane, at } = target(event);
        this.send({ move: place, minutes: at - depart, train: trainOf(lane) });
      },
    };
  }

  timeAt(at) {
    const [since, hour, day] = this.data.hours.findLast(([start]) => start <= at) ?? this.data.hours[0];
    return `${day} ${clock(hour, Math.min(Math.max(at - since, 0), 59))}`;
  }
}

// When a bar begins ("a") or ends ("b").
function minuteOf(bar, end) {
  return Number(bar.style.getPropertyValue(`--${end}`));
}

function nearest(items, distance) {
  return items.toSorted((one, other) => Math.abs(distance(one)) - Math.abs(distance(other)))[0];
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function clock(hour, minute) {
  return [hour, minute].map(part => String(part).padStart(2, "0")).join(":");
}
