/** Prints rows, each an object from a column's title to its cell, as a Markdown table. */
export function printTable(rows) {
  const titles = Object.keys(rows[0])
  const lines = [titles, titles.map(() => '---'), ...rows.map((row) => titles.map((title) => String(row[title])))]
  const widths = titles.map((_, column) => Math.max(...lines.map((cells) => cells[column].length)))
  for (const cells of lines) console.log(`| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
}

const round = (value) => Number(value.toFixed(value < 10 ? 1 : 0))

/** The cells of one race: the first contender's time, and the others' ratios to it, each with its round trips. */
export function cellsOf(contenders, results, per = 1) {
  const cells = results.map(({ milliseconds, ratio, trips }, index) => {
    const figure = index === 0 ? `${milliseconds.toFixed(2)} ms` : ratio.toFixed(2)
    return [contenders[index].name, `${figure} (${round(trips / per)})`]
  })
  return Object.fromEntries(cells)
}
