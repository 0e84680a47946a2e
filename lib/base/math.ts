export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

/** 0 up to `low`, 1 from `high`, and a straight line between. */
export const ramp = (value: number, low: number, high: number): number =>
  value >= high ? 1 : Math.max(0, (value - low) / (high - low));

export const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

let scratch = new Float64Array(1024);

/** Of an even count, the higher of the middle two. By Hoare's selection, since a long take asks for thousands. */
export function median(values: ArrayLike<number>): number {
  if (scratch.length < values.length) scratch = new Float64Array(2 * values.length);
  const items = scratch;
  items.set(values);
  const middle = values.length >> 1;
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = items[middle];
    let left = low;
    let right = high;
    while (left <= right) {
      while (items[left] < pivot) left++;
      while (items[right] > pivot) right--;
      if (left > right) break;
      const swapped = items[left];
      items[left++] = items[right];
      items[right--] = swapped;
    }
    if (right < middle) low = left;
    if (left > middle) high = right;
  }
  return values.length > 0 ? items[middle] : Number.NaN;
}
