/** Caches `compute`. Keys come from callers and have no bound, so a full cache starts afresh. */
export function memoise<K, V extends object | string>(
  limit: number,
  compute: (key: K) => V,
): (key: K) => V {
  const cache = new Map<K, V>();
  return (key) => {
    let value = cache.get(key);
    if (value === undefined) {
      value = compute(key);
      if (cache.size >= limit) cache.clear();
      cache.set(key, value);
    }
    return value;
  };
}

/** Caches `compute` for as long as both of its arguments live. */
export function memoisePair<A extends object, B extends object, V extends object>(
  compute: (a: A, b: B) => V,
): (a: A, b: B) => V {
  const caches = new WeakMap<B, WeakMap<A, V>>();
  return (a, b) => {
    let cache = caches.get(b);
    if (!cache) caches.set(b, (cache = new WeakMap<A, V>()));
    let value = cache.get(a);
    if (!value) cache.set(a, (value = compute(a, b)));
    return value;
  };
}
