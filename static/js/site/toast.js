let timer;

/** Show a short message in the corner of the page, and announce it. */
export function toast(text, tone = "error") {
  const notice = document.createElement("p");
  notice.className = `notice toast ${tone}`;
  notice.textContent = text;
  document.getElementById("toasts").replaceChildren(notice);
  clearTimeout(timer);
  timer = setTimeout(() => notice.remove(), 8000);
}
