// Only the preview's pages have this. It reloads them in place, and shows progress and errors over them.
(() => {
  const { version, page } = document.currentScript.dataset;
  const PLACE = `broodbook-place:${page}`;
  const blocks = () => [...document.querySelectorAll("article section > :not(section, .live-chart, .goal-control)")];

  const box = document.createElement("div");
  box.id = "preview-news";
  box.hidden = true;
  box.setAttribute("role", "status");
  box.style.cssText = `position: fixed; z-index: 9999; right: 1rem; bottom: 1rem; box-sizing: border-box;
    max-width: min(46rem, 100vw - 2rem); max-height: 60vh; overflow: auto; padding: 0.7rem 1rem; border: 2px solid;
    border-radius: 6px; color: #111; box-shadow: 0 2px 12px #0005; font: 15px/1.45 system-ui, sans-serif;
    white-space: pre-wrap; overflow-wrap: anywhere`;
  document.body.append(box);

  function show(heading, text, isError) {
    box.hidden = !heading;
    box.replaceChildren(Object.assign(document.createElement("strong"), { textContent: heading }), text && `\n${text}`);
    Object.assign(box.style, { background: isError ? "#fff0ee" : "#eef5fc", borderColor: isError ? "#b3261e" : "#1f5f99" });
  }

  // Charts and equations change the page's height as they are drawn, so the place is kept by a paragraph.
  function reload() {
    const index = blocks().findIndex((block) => block.getBoundingClientRect().bottom > 0);
    if (scrollY && index >= 0) {
      sessionStorage.setItem(PLACE, JSON.stringify([index, blocks()[index].getBoundingClientRect().top]));
      history.scrollRestoration = "manual";
    }
    location.reload();
  }

  function keepPlace([index, top]) {
    const block = blocks()[index] ?? blocks().at(-1);
    const back = () => block && scrollBy({ top: block.getBoundingClientRect().top - top, behavior: "instant" });
    const resizing = new ResizeObserver(back);
    const release = () => {
      resizing.disconnect();
      history.scrollRestoration = "auto";
    };
    resizing.observe(document.body);
    addEventListener("load", back);
    for (const event of ["wheel", "keydown", "pointerdown", "touchstart"]) addEventListener(event, release, { once: true });
    addEventListener("load", () => setTimeout(release, 3000));
  }

  function listen() {
    const socket = new WebSocket(`ws://${location.host}/_preview/news?page=${encodeURIComponent(page)}`);
    socket.onmessage = ({ data }) => {
      const news = JSON.parse(data);
      if (news.version !== null && news.version !== version) {
        socket.onmessage = socket.onclose = null;
        reload();
      } else if (news.busy) {
        show(version ? "Updating. This page is from before your change." : "Making the book.", news.steps.join("\n"));
      } else {
        const heading = version ? "The book has an error. This is its last good version." : "The book has an error.";
        show(news.error && heading, news.error, true);
      }
    };
    socket.onclose = () => {
      show("The preview has stopped, so this page may be out of date.", "Start it again with 'broodbook serve'.", true);
      setTimeout(listen, 2000);
    };
  }

  const place = sessionStorage.getItem(PLACE);
  sessionStorage.removeItem(PLACE);
  if (place) keepPlace(JSON.parse(place));
  listen();
})();
