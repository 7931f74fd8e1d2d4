export const THEME_STORAGE_KEY = "metricfold-theme";

/** Runs before the first paint, so that a dark page never flashes white. */
export const THEME_SCRIPT = `
const systemTheme = matchMedia("(prefers-color-scheme: dark)");
(systemTheme.onchange = () => {
  document.documentElement.dataset.theme =
    localStorage.getItem("${THEME_STORAGE_KEY}") ?? (systemTheme.matches ? "dark" : "light");
})();`;
