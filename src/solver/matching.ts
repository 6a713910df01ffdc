/** Stands for the partner of a row or column that has none. */
export const UNMATCHED = -1;

/**
 * Kuhn–Munkres by shortest augmenting paths: the most pairs, then the least cost. `costs` holds `rows` rows of
 * `columns` entries, Infinity for a forbidden pair. Returns each row's column, or UNMATCHED.
 *
 * Forbidden pairs get no large stand-in cost, which would swamp costs near 1e−7 W. A row that reaches no free
 * column takes the place of the reachable row that it is best to drop, which may be itself.
 */
export function minCostMatching(costs: Float64Array, rows: number, columns: number): Int32Array {
  if (rows <= columns) return matchRows(costs, rows, columns).columnOf;
  // Every surplus row would search the whole matrix in vain.
  const transposed = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) transposed[j * rows + i] = costs[i * columns + j];
  }
  return matchRows(transposed, columns, rows).rowOf;
}

function matchRows(
  costs: Float64Array,
  rows: number,
  columns: number,
): { columnOf: Int32Array; rowOf: Int32Array } {
  const columnOf = new Int32Array(rows).fill(UNMATCHED);
  const rowOf = new Int32Array(columns).fill(UNMATCHED);
  const price = new Float64Array(columns);
  const distance = new Float64Array(columns);
  const via = new Int32Array(columns);
  // Columns not yet reached come first, `open` of them.
  const order = new Int32Array(columns);

  for (let start = 0; start < rows; start++) {
    for (let j = 0; j < columns; j++) {
      order[j] = j;
      distance[j] = Infinity;
    }
    let open = columns;
    let row = start;
    // The change in total cost if `start` comes in and `row` is left without a column.
    let change = 0;
    let bestChange = 0;
    let end = UNMATCHED;
    let reach = 0;

    while (open > 0) {
      let nearest = -1;
      let least = Infinity;
      for (let t = 0; t < open; t++) {
        const j = order[t];
        const through = change + costs[row * columns + j] + price[j];
        if (through < distance[j]) {
          distance[j] = through;
          via[j] = row;
        }
        // Among ties a free column ends the search at once.
        if (distance[j] < least || (distance[j] === least && rowOf[j] === UNMATCHED)) {
          least = distance[j];
          nearest = t;
        }
      }
      if (least === Infinity) break;
      const column = order[nearest];
      order[nearest] = order[--open];
      order[open] = column;
      reach = least;
      row = rowOf[column];
      if (row === UNMATCHED) {
        end = column;
        break;
      }
      change = least - costs[row * columns + column] - price[column];
      if (change < bestChange) {
        bestChange = change;
        end = column;
      }
    }

    for (let t = open; t < columns; t++) price[order[t]] += reach - distance[order[t]];
    if (end !== UNMATCHED && rowOf[end] !== UNMATCHED) columnOf[rowOf[end]] = UNMATCHED;
    while (end !== UNMATCHED) {
      const from = via[end];
      const released = columnOf[from];
      rowOf[end] = from;
      columnOf[from] = end;
      end = released;
    }
  }
  return { columnOf, rowOf };
}
