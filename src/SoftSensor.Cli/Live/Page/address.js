// What the operator has chosen lies in the address, so that it outlasts a reload and can be shared.
export const address = new URLSearchParams(location.search);

export function choose(key, value) {
  if (value === null) address.delete(key);
  else address.set(key, value);
  history.replaceState(null, "", address.size ? `?${address}` : location.pathname);
}
