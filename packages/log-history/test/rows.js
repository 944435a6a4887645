/** The rows in a model's own log collection, oldest first. */
export const rowsOf = (db, Model, filter) => db.raw(`log_histories_${Model.modelName}`, filter)

/** A row's `logs` as lists of kind, field and the two values. */
export const brief = ({ logs }) => logs.map((log) => [log.change_type, log.field_name, log.from_value, log.to_value])

/** A logger that keeps what it is told. */
export function recordingLogger() {
  const lines = { debug: [], info: [], warn: [], error: [] }
  const methods = Object.keys(lines).map((level) => [level, (first) => lines[level].push(first)])
  return { lines, ...Object.fromEntries(methods) }
}
