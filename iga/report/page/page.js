// The page works without this script, but then cannot tell whether its files are with it.
const all = (selector) => [...document.querySelectorAll(selector)];
const isFramed = self !== top;  // As in MLflow's viewer, which blocks links and downloads.

function unlinkFiles() {
  for (const link of all("a.file")) link.replaceWith(link.getAttribute("href"));
  document.body.classList.add("alone");
}

if (isFramed) {
  document.body.classList.add("framed");
  unlinkFiles();
} else {
  // A page may not ask whether a local file exists, but it may try to load a picture.
  const probe = new Image();
  probe.onerror = unlinkFiles;
  probe.src = "summary.png";
}

for (const link of all("nav a")) {
  link.onclick = () => {
    document.getElementById(link.hash.slice(1)).scrollIntoView();
    return !isFramed;  // Following it would blank the frame.
  };
}

for (const source of all("details")) {
  const text = source.querySelector("textarea");
  source.querySelector(".copy").onclick = (event) => {
    text.select();
    event.target.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl-C";
  };
  source.querySelector(".save").onclick = () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([text.value]));
    link.download = source.dataset.file;
    link.click();
  };
}

const overflow = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    target.classList.toggle("wide", target.scrollWidth > target.clientWidth + 1);
    target.classList.toggle("long", target.scrollHeight > target.clientHeight + 1);
  }
});
for (const box of all(".scroll")) overflow.observe(box);
