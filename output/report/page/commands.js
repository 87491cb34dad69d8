// The page's commands name the results folder as "$DIR", because the page must have the same bytes wherever the folder
// is. This file puts the real path in its place. A reader who has moved the page can type another.

const folderVariable = '"$DIR"';

/** @type {HTMLInputElement} */
const folderInput = find(document, "#folder");

/** Returns the folder that the page was opened from, or "" if it was not opened from a file. */
function ownFolder() {
  if (location.protocol !== "file:") {
    return "";
  }
  const folder = location.pathname.slice(0, location.pathname.lastIndexOf("/"));
  try {
    // On Windows the path is /C:/results, or it is on another host.
    return (location.host && `//${location.host}`) + decodeURIComponent(folder).replace(/^\/([A-Za-z]:)/, "$1");
  } catch {
    return ""; // The name is not UTF-8.
  }
}

/**
 * Returns a path as one word of a POSIX shell.
 * @param {string} path
 */
function pathAsWord(path) {
  // A bare name could pass for a built-in spec, and a leading hyphen for a flag.
  const plain = path.includes("/") && !path.startsWith("-") ? path : `./${path}`;
  const home = plain.startsWith("~/") ? "~/" : "";
  const rest = plain.slice(home.length);
  return home + (/^[\w@%+=:,./-]*$/.test(rest) ? rest : `'${rest.replaceAll("'", "'\\''")}'`);
}

/**
 * Writes the folder's path into an element's command. The folder precedes all of the user's own text, which may hold
 * the same characters, so only the first "$DIR" is replaced.
 * @param {HTMLElement} element
 */
function showCommand(element) {
  const command = (element.dataset.command ||= element.textContent ?? "");
  const folder = folderInput.value ? pathAsWord(folderInput.value) : folderVariable;
  element.textContent = command.replace(/^((?:'[^']*'|[^'])*?)"\$DIR"/, (_, start) => start + folder);
}

/**
 * Returns a box with a command, and a button that copies it.
 * @param {string} command
 */
function commandBox(command) {
  const code = html("code", { "data-command": command });
  const button = html("button", { type: "button" }, "Copy");
  showCommand(code);
  button.addEventListener("click", async () => {
    getSelection()?.selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(code.textContent ?? "");
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected"; // A frame in a notebook may not use the clipboard.
    }
  });
  return html("div", { class: "command" }, code, button);
}

function setUpCommands() {
  const showAll = () => findAll(document, "[data-command]").forEach(showCommand);
  folderInput.value = ownFolder();
  folderInput.addEventListener("input", showAll);
  showAll();
}
