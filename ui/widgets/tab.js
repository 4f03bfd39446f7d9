// What only the browser can do for a tab. Run again whenever the server's facts change.
(({ cookie, secret, seconds, parameter, link, tab, session, pages, firstPage }) => {
  const stored = () => document.cookie.match(`(?:^|; )${cookie}=([A-Za-z0-9_-]{32,64})(?:;|$)`)?.[1];
  const replace = history.replaceState.bind(history);
  const push = history.pushState.bind(history);

  // Every address names this tab, so that a refresh finds its work on any page.
  const named = (address) => {
    const url = new URL(address, location.href);
    url.searchParams.delete(link);
    url.searchParams.set(parameter, window.hazardlab.tab);
    return url;
  };

  const keepCookie = () => {
    // Two first visits at once are given different secrets, and the later one yields.
    if (stored() && stored() !== secret && !sessionStorage.getItem(cookie)) {
      sessionStorage.setItem(cookie, "yielded");
      location.reload();
      return false;
    }
    const secure = location.protocol === "https:" ? "; Secure" : "";
    document.cookie = `${cookie}=${secret}; path=/; max-age=${seconds}; SameSite=Strict${secure}`;
    document.documentElement.classList.toggle("no-cookie", stored() !== secret);
    return true;
  };

  const keepHistory = () => {
    // Only a change of page is a step for Back to undo.
    history.pushState = (state, title, address) => {
      const url = named(address);
      (url.pathname === location.pathname ? replace : push)(state, title, url);
    };
    history.replaceState = (state, title, address) =>
      replace(state, title, named(address ?? location.href));
    const onStep = (event) => {
      const url = named(location.href);
      // The bare address only leads on to the first page, so Back has to pass over it.
      const bare = !pages.includes(url.pathname.replace(/\/$/, "").split("/").pop());
      if (bare) url.pathname = url.pathname.replace(/\/?$/, `/${firstPage}`);
      replace(history.state, "", url);
      if (bare && event.isTrusted) history.back();
    };
    addEventListener("popstate", onStep, { capture: true });
  };

  // Streamlit reconnects without a rerun, and would go on showing what a lost session drew.
  const rerunOnReconnecting = () => {
    const app = document.querySelector('[data-testid="stApp"]');
    const attribute = "data-test-connection-state";
    new MutationObserver(() => {
      if (app.getAttribute(attribute) !== "CONNECTED") return;
      replace(history.state, "", location.pathname + location.search);
      dispatchEvent(new PopStateEvent("popstate"));
    }).observe(app, { attributeFilter: [attribute] });
  };

  if (!window.hazardlab) {
    if (!keepCookie()) return;
    window.hazardlab = { session, tab };
    keepHistory();
    rerunOnReconnecting();
  } else if (window.hazardlab.session !== session) {
    // As after a restart. The widgets on this page still hold what they told the old session.
    location.reload();
    return;
  }
  window.hazardlab.tab = tab;
  replace(history.state, "", named(location.href));
})(FACTS);
