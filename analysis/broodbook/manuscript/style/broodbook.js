// Replaces each chart's picture with a live chart as it nears the screen. Without scripts, the picture stays.
(() => {
  const folder = document.currentScript.src.replace(/[^/]*$/, "");
  const pictures = new Map();
  let vega;

  const load = (path) =>
    new Promise((onload, onerror) => document.head.append(make("script", { src: folder + path, onload, onerror })));

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  const count = (value) => value.toLocaleString("en-US");

  // Vega has no subscripts, so charts write S_MSY.
  function setSubscripts(holder) {
    for (const text of holder.querySelectorAll("text")) {
      if (/\b[SU]_(MSY|MAX|EQ)\b/.test(text.textContent)) {
        text.innerHTML = text.innerHTML.replace(
          /\b([SU])_(MSY|MAX|EQ)\b/,
          '<tspan font-style="italic">$1</tspan><tspan baseline-shift="-2" font-size="8.5px">$2</tspan>',
        );
      }
    }
  }

  function chancesAt(rows, spawners) {
    const next = rows.findIndex((row) => row[0] >= spawners);
    if (next <= 0) return rows.at(next).slice(1);
    const [below, above] = [rows[next - 1], rows[next]];
    const part = (spawners - below[0]) / (above[0] - below[0]);
    return below.slice(1).map((value, index) => value * (1 - part) + above[index + 1] * part);
  }

  function goalControl(control, moveBand) {
    const names = ["Lower bound", "Upper bound"].slice(0, control.bounds[1] === null ? 1 : 2);
    const bounds = control.bounds.slice(0, names.length);
    const limits = { min: 0, max: control.top };
    const inputs = names.map((name) => [
      make("input", { type: "range", ...limits, step: "any", ariaLabel: name }),
      make("input", { type: "number", ...limits, step: "any", ariaLabel: `${name}, in fish` }),
    ]);
    const body = make("tbody", { ariaLive: "polite" });
    const several = control.analyses.length > 1;
    const cell = (tag, text, properties) => make(tag, { textContent: text, ...properties });

    function show(typing) {
      inputs.forEach((pair, side) => pair.forEach((input) => input === typing || (input.value = bounds[side])));
      body.replaceChildren(
        ...control.analyses.flatMap(({ label, rows }) =>
          bounds.map((bound) =>
            make(
              "tr",
              {},
              cell("th", (several ? `${label}: ` : "") + count(bound), { scope: "row" }),
              ...chancesAt(rows, bound).map((chance) => cell("td", (Math.round(chance * 100 + 1e-9) / 100).toFixed(2))),
            ),
          ),
        ),
      );
    }

    inputs.forEach((pair, side) =>
      pair.forEach((input) => {
        const move = (finished) => {
          if (!Number.isFinite(input.valueAsNumber)) return finished && show();
          const step = input.type === "range" ? control.step : 1;
          const wanted = Math.min(Math.max(Math.round(input.valueAsNumber / step) * step, 0), control.top);
          bounds[side] = bounds.length < 2 ? wanted : (side ? Math.max : Math.min)(wanted, bounds[1 - side]);
          show(finished || input.type === "range" ? null : input);
          moveBand(bounds);
        };
        input.oninput = () => move(false);
        input.onchange = () => move(true);
      }),
    );
    inputs.forEach(([slider], side) => (slider.step = bounds[side] % control.step ? "any" : control.step));
    const reset = () => {
      bounds.splice(0, 2, ...control.bounds.slice(0, names.length));
      show();
      moveBand(null);
    };
    const head = make(
      "thead",
      {},
      make("tr", {}, cell("th", "Escapement", { rowSpan: 2 }), ...control.profiles.map((name) => cell("th", name, { colSpan: control.percents.length }))),
      make("tr", {}, ...control.profiles.flatMap(() => control.percents.map((percent) => cell("th", `${percent}%`)))),
    );
    show();
    return make(
      "fieldset",
      { className: "goal-control" },
      cell("legend", "Try another goal"),
      ...inputs.map((pair, side) => make("label", {}, cell("span", names[side]), ...pair)),
      make("div", {}, make("table", {}, head, body)),
      cell("button", "Reset", { type: "button", onclick: reset }),
    );
  }

  window.broodbookChart = async (name, spec, control) => {
    const bands = Object.entries(spec.datasets ?? {}).filter(([, rows]) => rows.length === 1 && "end" in rows[0] && "spawners" in rows[0]);
    await (vega ??= load("vega.js"));
    for (const picture of pictures.get(name).splice(0)) {
      const holder = make("div", { className: "live-chart", role: "img", ariaLabel: picture.alt });
      const { view } = await vegaEmbed(holder, structuredClone(spec), { actions: false, renderer: "svg", defaultStyle: false });
      const anchor = picture.closest("a") ?? picture;
      anchor.after(holder);
      anchor.hidden = true;
      setSubscripts(holder);
      const moveBand = (bounds) => {
        for (const [data, [start]] of bands) {
          const [spawners, end] = bounds ? [bounds[0], bounds[1] ?? control.top] : [];
          const label = bounds && (bounds.length > 1 ? bounds.map(count).join("–") : `${count(spawners)} or more`);
          view.data(data, [bounds ? { spawners, end, middle: (spawners + end) / 2, bounds: label } : { ...start }]);
        }
        view.runAsync();
      };
      if (control) holder.after(goalControl(control, moveBand));
    }
  };

  const nearing = new IntersectionObserver(
    (entries) =>
      entries.filter((entry) => entry.isIntersecting).forEach(({ target }) => {
        nearing.unobserve(target);
        load(`charts/${target.dataset.chart}.js`);
      }),
    { rootMargin: "3000px" },
  );
  for (const picture of document.querySelectorAll("img.chart")) {
    const name = (picture.dataset.chart = picture.getAttribute("src").replace(/^.*\/|\.svg$/g, ""));
    pictures.set(name, [...(pictures.get(name) ?? []), picture]);
    nearing.observe(picture);
  }
})();
