/** The header that Django asks of every request that changes something. */
export function csrfHeaders() {
  return { "X-CSRFToken": document.querySelector('meta[name="csrf-token"]')?.content ?? "" };
}
